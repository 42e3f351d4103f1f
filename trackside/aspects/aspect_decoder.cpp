#include "trackside/aspects/aspect_decoder.hpp"

#include <algorithm>

namespace railward::trackside {
namespace {

bool fits(const AspectRule& rule, Pattern lit, Pattern may_flash) {
    return (lit & ~rule.flashing) == rule.steady && (rule.flashing & ~may_flash) == 0;
}

/// The most that both states allow.
SignalState stricter_of(const SignalState& a, const SignalState& b) {
    if (!a.may_be_passed() || !b.may_be_passed()) {
        return {};
    }
    const bool a_is_slower = a.speed && (!b.speed || *a.speed < *b.speed);
    return {std::min(a.aspect, b.aspect), a_is_slower ? a.speed : b.speed};
}

}  // namespace

AspectDecoder::AspectDecoder(std::shared_ptr<const AspectTable> table)
    : table_(std::move(table)), lamps_(table_->lamps.size()) {}

const SignalState& AspectDecoder::step(Instant now, Pattern lit) {
    if (!at_rest_ || lit != lit_) {
        const Pattern may_flash = follow_lamps(now, lit);
        sift_candidates(now, lit, may_flash);
        state_ = judge(now, lit);
        lit_ = lit;
    }
    return state_;
}

Pattern AspectDecoder::flashing() const {
    Pattern lamps = 0;
    for (const Candidate& candidate : candidates_) {
        lamps |= candidate.rule->flashing;
    }
    return lamps;
}

void AspectDecoder::forget() {
    std::ranges::fill(lamps_, Lamp{});
    candidates_.clear();
    lit_ = 0;
    at_rest_ = false;
    state_ = {};
}

// Gives the lamps that may be flashing. One that goes out after burning steadily is not among them: it may
// have failed, and that must not wait.
Pattern AspectDecoder::follow_lamps(Instant now, Pattern lit) {
    Pattern may_flash = 0;
    for (std::size_t i = 0; i < lamps_.size(); ++i) {
        const Pattern bit = Pattern{1} << i;
        Lamp& lamp = lamps_[i];
        if (((lit ^ lit_) & bit) != 0) {
            lamp = {now, lamp.changed_at ? now - *lamp.changed_at : Seconds::infinite()};
        }
        const bool changed_lately = lamp.changed_at && now - *lamp.changed_at <= table_->longest_phase;
        if (changed_lately && lamp.last_phase >= table_->shortest_phase &&
            ((lit & bit) != 0 || lamp.last_phase <= table_->longest_phase)) {
            may_flash |= bit;
        }
    }
    return may_flash;
}

void AspectDecoder::sift_candidates(Instant now, Pattern lit, Pattern may_flash) {
    std::erase_if(candidates_,
                  [&](const Candidate& candidate) { return !fits(*candidate.rule, lit, may_flash); });
    for (Candidate& candidate : candidates_) {
        candidate.relit |= lit & ~lit_;
    }
    if (lit == lit_) {
        return;  // time alone can end a rule's fit, but not begin one
    }
    for (const AspectRule& rule : table_->rules) {
        if (fits(rule, lit, may_flash) &&
            std::ranges::find(candidates_, &rule, &Candidate::rule) == candidates_.end()) {
            candidates_.push_back({&rule, now});
        }
    }
}

SignalState AspectDecoder::judge(Instant now, Pattern lit) {
    at_rest_ = candidates_.empty();
    if (candidates_.empty()) {
        return {lit == 0 ? Aspect::dark : Aspect::stop};
    }
    SignalState allowed = state_;
    for (const auto& [rule, since, relit] : candidates_) {
        // No two rules can both fit for this long.
        if (now - since > table_->longest_phase && (rule->flashing & ~relit) == 0) {
            at_rest_ = rule->flashing == 0;
            return rule->state;
        }
        allowed = stricter_of(allowed, rule->state);
    }
    return allowed;
}

}  // namespace railward::trackside
