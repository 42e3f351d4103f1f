#include "tools/frame/search.hpp"

#include <algorithm>
#include <deque>
#include <functional>

namespace railward::frame {
namespace {

/// The states found so far, in the order of finding. A standard set takes twice the memory and the time.
class States {
public:
    struct State {
        LeverSet reversed;
        std::uint32_t parent = 0;
        Lever moved{};
    };

    States() { add({}); }

    std::size_t size() const { return states_.size(); }
    const State& operator[](std::size_t index) const { return states_[index]; }

    void add(const State& state) {
        std::uint32_t& slot = slot_for(state.reversed);
        if (slot != free) {
            return;
        }
        slot = static_cast<std::uint32_t>(states_.size());
        states_.push_back(state);
        if (2 * states_.size() > slots_.size()) {
            slots_.assign(2 * slots_.size(), free);
            for (std::uint32_t index = 0; index < states_.size(); ++index) {
                slot_for(states_[index].reversed) = index;
            }
        }
    }

    std::vector<Setting> moves_to(std::size_t index) const {
        std::vector<Setting> moves;
        for (; index != 0; index = states_[index].parent) {
            const State& state = states_[index];
            moves.push_back(
                {state.moved, state.reversed[number(state.moved)] ? Position::reversed : Position::normal});
        }
        std::ranges::reverse(moves);
        return moves;
    }

private:
    static constexpr std::uint32_t free = UINT32_MAX;

    std::uint32_t& slot_for(const LeverSet& reversed) {
        const std::size_t mask = slots_.size() - 1;
        std::size_t at = std::hash<LeverSet>{}(reversed)&mask;
        while (slots_[at] != free && states_[slots_[at]].reversed != reversed) {
            at = (at + 1) & mask;
        }
        return slots_[at];
    }

    std::deque<State> states_;
    std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(1024, free);
};

/// Breadth first, so that the first way to a violation is a shortest one.
class Search {
public:
    explicit Search(const Locking& locking) : locking_(&locking) {}

    Survey run(std::size_t most_states) {
        std::size_t next = 0;
        for (; next < states_.size() && states_.size() <= most_states; ++next) {
            visit(next);
        }
        Survey survey{std::min(states_.size(), most_states), next == states_.size()};
        for (auto& [pair, violation] : violations_) {
            survey.violations.push_back(std::move(violation));
        }
        for (const auto& [lever, data] : locking_->levers) {
            if (survey.is_complete && data.kind != LeverKind::spare && !ever_reversed_[number(lever)]) {
                survey.never_pulled.push_back(lever);
            }
        }
        return survey;
    }

private:
    void visit(std::size_t index) {
        const Stand stand = Stand::with_reversed(states_[index].reversed);
        ever_reversed_ |= stand.reversed;
        for (const auto& [lever, data] : locking_->levers) {
            const bool is_reversed = stand.reversed[number(lever)];
            if (is_reversed) {
                note_violations(index, lever, stand);
            }
            if (data.kind != LeverKind::spare &&
                std::ranges::none_of(is_reversed ? data.to_replace : data.to_pull,
                                     [&](const Lock& lock) { return lock.bars(stand); })) {
                states_.add(
                    {LeverSet{stand.reversed}.flip(number(lever)), static_cast<std::uint32_t>(index), lever});
            }
        }
    }

    void note_violations(std::size_t index, Lever lever, const Stand& stand) {
        for (const Lock& lock : locking_->unheld(lever, stand)) {
            if (const std::pair pair{lever, lock.needs.lever}; !violations_.contains(pair)) {
                violations_[pair] = {lever, lock, states_.moves_to(index)};
            }
        }
    }

    const Locking* locking_;
    States states_;
    LeverSet ever_reversed_;
    std::map<std::pair<Lever, Lever>, Violation> violations_;
};

}  // namespace

Survey survey(const Locking& locking, std::size_t most_states) {
    return Search{locking}.run(most_states);
}

}  // namespace railward::frame
