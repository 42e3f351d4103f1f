#include "trackside/frame/frame_watch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/log/log.hpp"
#include "trackside/frame/move_check.hpp"
#include "trackside/frame/wiring.hpp"

namespace railward::frame {
namespace {

using namespace trackside;

/// No signaller makes two moves in less.
constexpr Seconds longest_look_away = 0.3_s;

/// One lever's reed switches. They are read as a point's detection is: normal for left, reversed for right.
class LeverSense {
public:
    explicit LeverSense(Reeds reeds) : reeds_(reeds) {}

    void read(Instant now, const Contacts& contacts) {
        const auto bit = [&](std::optional<Input> input, Pattern value) {
            return input && contacts[*input] ? value : 0;
        };
        closed_ = debouncer_.step(now, bit(reeds_.normal, normal) | bit(reeds_.reversed, reversed));
        proven_ = detector_.step(now, closed_);
    }

    /// The best guess; none between the two.
    std::optional<Position> seen() const {
        if (closed_ == 0 && !(reeds_.normal && reeds_.reversed)) {
            return reeds_.normal ? Position::reversed : Position::normal;
        }
        return position_for(closed_ == normal, closed_ == reversed);
    }
    /// By a reed switch that has stayed closed.
    std::optional<Position> proven() const {
        return position_for(proven_ == PointPosition::left, proven_ == PointPosition::right);
    }
    bool is_contradictory() const { return closed_ == (normal | reversed); }

private:
    static constexpr Pattern normal = PointDetector::left;
    static constexpr Pattern reversed = PointDetector::right;

    static std::optional<Position> position_for(bool is_normal, bool is_reversed) {
        if (!is_normal && !is_reversed) {
            return std::nullopt;
        }
        return is_normal ? Position::normal : Position::reversed;
    }

    Reeds reeds_;
    Debouncer debouncer_;
    PointDetector detector_;
    Pattern closed_ = 0;
    PointPosition proven_{};
};

class FrameWatch final : public Watch {
public:
    explicit FrameWatch(Wiring wiring) : wiring_(std::move(wiring)), check_(wiring_.name, wiring_.locking) {
        for (const auto& [lever, reeds] : wiring_.reeds) {
            for (const std::optional<Input>& input : {reeds.normal, reeds.reversed}) {
                if (input) {
                    inputs_.push_back(*input);
                }
            }
        }
        std::ranges::sort(inputs_);
    }

    std::vector<Input> inputs() const override { return inputs_; }

    Charge charge() const override {
        Charge charge;
        for (const WorkedSignal& signal : wiring_.signals) {
            charge.signals.push_back(signal.signal);
        }
        for (const WorkedPoint& point : wiring_.points) {
            charge.points.push_back(point.point);
        }
        return charge;
    }

    void scan(const Scan& scan, Report& report) override {
        if (inputs_.empty() || scan.contacts.size() <= inputs_.back()) {
            senses_.clear();
            check_.look_away();
            return;
        }
        if (scan.now - std::exchange(last_read_, scan.now) > longest_look_away) {
            unsure_until_ = scan.now + 3 * bounce_time;
        }
        read_levers(scan, report);
        if (scan.now < unsure_until_) {
            check_.look_away();
        }
        for (const records::Alarm& alarm : check_.see(seen_)) {
            report.records.push_back(to_record(alarm, scan.utc_ms));
        }
        for (const WorkedSignal& signal : wiring_.signals) {
            report.findings.signals.emplace_back(signal.signal, state_of(signal));
        }
        for (const WorkedPoint& point : wiring_.points) {
            report.findings.points.emplace_back(point.point, position_of(point));
        }
    }

private:
    void read_levers(const Scan& scan, Report& report) {
        for (const auto& [lever, reeds] : wiring_.reeds) {
            LeverSense& sense = senses_.try_emplace(lever, reeds).first->second;
            sense.read(scan.now, scan.contacts);
            seen_.put(lever, sense.seen());
            proven_.put(lever, sense.proven());
            if (sense.is_contradictory() != contradictory_[number(lever)]) {
                contradictory_.flip(number(lever));
                report.records.push_back(to_record(reed_alarm(lever, sense.is_contradictory()), scan.utc_ms));
            }
        }
    }

    records::Alarm reed_alarm(Lever lever, bool raised) const {
        return {records::Equipment::sensor,
                fmt::format("{} lever {}", wiring_.name, number(lever)),
                "both_reeds_closed",
                raised,
                records::Severity::warning,
                fmt::format("At {}, both reed switches of {} are closed. One is stuck, or its wires touch.",
                            wiring_.name, wiring_.locking.title(lever))};
    }

    SignalState state_of(const WorkedSignal& signal) const {
        const auto fits = [&](const LeverAspect& rule) { return proven_.has_all(rule.when); };
        const auto rule = std::ranges::find_if(signal.aspects, fits);
        if (rule == signal.aspects.end() ||
            std::ranges::any_of(rule->when, [&](Setting setting) { return !check_.trusts(setting.lever); })) {
            return {};
        }
        return rule->state;
    }

    PointPosition position_of(const WorkedPoint& point) const {
        if (proven_.has({point.lever, Position::normal})) {
            return lying(point.normal);
        }
        if (proven_.has({point.lever, Position::reversed})) {
            return lying(point.normal == Side::left ? Side::right : Side::left);
        }
        return PointPosition::no_end_position;
    }

    Wiring wiring_;
    MoveCheck check_;
    std::vector<Input> inputs_;
    std::map<Lever, LeverSense> senses_;
    Instant last_read_;
    Instant unsure_until_;                   ///< by then the moves that a late scan has found are debounced
    Stand seen_ = Stand::with_reversed({});  ///< spares that are not wired stay normal
    Stand proven_;
    LeverSet contradictory_;
};

}  // namespace

std::unique_ptr<Watch> make_watch(const json::Field& file, const Site& site) {
    Wiring wiring = read_wiring(file, site);
    for (const std::string& warning : single_reed_warnings(wiring)) {
        log::warning("{}", warning);
    }
    return std::make_unique<FrameWatch>(std::move(wiring));
}

}  // namespace railward::frame
