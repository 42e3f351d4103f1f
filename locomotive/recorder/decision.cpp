#include "locomotive/recorder/decision.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/telegram/messages.hpp"
#include "locomotive/recorder/sentences.hpp"

namespace railward::recorder {
namespace {

using supervision::Status;
using supervision::Target;

std::int64_t hundredths(double figure) {
    constexpr double largest = 1e15;
    return std::isnan(figure) ? 0 : std::llround(std::clamp(figure * 100, -largest, largest));
}

/// FNV-1a, cut to 20 bits. It tells one decision from another; the chain is what stands against forgery.
class Check {
public:
    void add(const auto&... values) { (mix(values), ...); }
    std::int64_t value() const { return static_cast<std::int64_t>((hash_ ^ hash_ >> 32U) & 0xFFFFFU); }

private:
    void mix(std::uint8_t byte) { hash_ = (hash_ ^ byte) * 0x100000001B3U; }
    void mix(bool flag) { mix(static_cast<std::uint8_t>(flag)); }
    void mix(std::int64_t number) {
        for (unsigned shift = 0; shift < 64; shift += 8) {
            mix(static_cast<std::uint8_t>(static_cast<std::uint64_t>(number) >> shift));
        }
    }
    void mix(double figure) { mix(hundredths(figure)); }
    template <int L, int T>
    void mix(Quantity<L, T> quantity) {
        mix(quantity.si());
    }
    template <class Enum>
        requires std::is_enum_v<Enum>
    void mix(Enum value) {
        mix(static_cast<std::int64_t>(value));
    }
    void mix(const std::ranges::range auto& items) {
        for (const auto& item : items) {
            mix(item);
        }
    }
    void mix(char letter) { mix(static_cast<std::uint8_t>(letter)); }
    void mix(const Target& target) { add(target.distance, target.speed); }
    void mix(const supervision::SignalAhead& ahead) {
        add(ahead.signal, ahead.distance, ahead.reporting, ahead.state.aspect, ahead.state.speed);
    }
    void mix(const supervision::PointAhead& ahead) {
        add(ahead.point, ahead.distance, ahead.reporting, ahead.position, ahead.facing);
    }
    void mix(const supervision::CrossingAhead& ahead) {
        add(ahead.crossing, ahead.distance, ahead.reporting, ahead.state, ahead.passage);
    }
    void mix(const supervision::RadioHoleAhead& hole) { add(hole.name, hole.distance == 0_m); }
    void mix(const position::Hypothesis& lie) { add(lie.front, lie.front_bounds.low, lie.front_bounds.high); }
    template <class T>
    void mix(const std::optional<T>& maybe) {
        mix(maybe.has_value());
        if (maybe) {
            mix(*maybe);
        }
    }

    std::uint64_t hash_ = 0xCBF29CE484222325U;
};

std::int64_t identity_of(const std::optional<Target>& target) {
    if (!target) {
        return 0;
    }
    Check check;
    check.add(name_of(target->cause), target->name);
    return check.value() + 1;
}

std::int64_t display_check(const Status& status, const position::Estimate& estimate) {
    Check check;
    check.add(status.shadow, status.reason, status.countdown, status.target, status.next_signal,
              status.next_points, status.next_crossing, status.awaits_acknowledgement, status.vigilance_due,
              status.train_data_confirmed, status.orders_overdue, status.weak_brakes, status.open_requests);
    const position::Motion& motion = estimate.motion;
    check.add(estimate.state, estimate.hypotheses, estimate.gnss, estimate.wheel, motion.known,
              motion.standstill, motion.speed_bounds.low, motion.speed_bounds.high, motion.odometer);
    return check.value();
}

std::int64_t notices_check(const Status& status) {
    Check check;
    check.add(status.radio_hole, status.epv_relay, status.line_mismatch);
    return check.value() + 1;
}

/// Without their signatures, which a replay cannot make.
std::int64_t sent_check(std::span<const Bytes> sent) {
    Check check;
    for (const Bytes& message : sent) {
        const auto envelope = telegram::peek(message);
        const bool is_signed =
            envelope && (envelope->is_telegram() || envelope->kind == telegram::Kind::answer);
        check.add(ByteView{message}.first(message.size() - (is_signed ? sizeof(crypto::Signature) : 0)));
    }
    return check.value();
}

template <class Enum>
std::string word(std::int64_t figure) {
    const auto words = names_of(Enum{});
    return figure >= 0 && figure < std::ssize(words) ? std::string{words[figure]} : "unknown";
}

std::string on_or_off(std::int64_t figure) {
    return figure != 0 ? "on" : "off";
}

std::string speed_words(std::int64_t figure) {
    return fmt::format("{:.2f} km/h", static_cast<double>(figure) / 100);
}

std::string count_words(std::int64_t figure) {
    return std::to_string(figure);
}

struct Telling {
    Figure figure;
    std::string_view subject;
    std::string (*words)(std::int64_t) = nullptr;  ///< none for a check
};

constexpr std::array<Telling, 13> by_weight{{
    {Figure::hold_epv, "the EPV coil", on_or_off},
    {Figure::service_brake, "the service brake", on_or_off},
    {Figure::cut_traction, "the traction cut-off", on_or_off},
    {Figure::alert, "the alert", word<supervision::Alert>},
    {Figure::reason, "the alert's reason"},
    {Figure::mode, "the mode", word<supervision::Mode>},
    {Figure::target, "the target"},
    {Figure::speed, "the speed", speed_words},
    {Figure::permitted, "the permitted speed", speed_words},
    {Figure::display, "the position, or something that the cab page shows of what lies ahead,"},
    {Figure::notices, "what is shown of a radio hole, the EPV relay or the line data"},
    {Figure::messages_sent, "the number of messages sent", count_words},
    {Figure::sent, "a message that was sent"},
}};

}  // namespace

void note_decision(const Decision& decision, Figures& figures) {
    const Status& status = decision.status;
    figures[Figure::hold_epv] = status.coils.hold_epv ? 1 : 0;
    figures[Figure::cut_traction] = status.coils.cut_traction ? 1 : 0;
    figures[Figure::service_brake] = status.coils.service_brake ? 1 : 0;
    figures[Figure::mode] = static_cast<std::int64_t>(status.mode);
    figures[Figure::alert] = static_cast<std::int64_t>(status.alert);
    figures[Figure::reason] = identity_of(status.reason);
    figures[Figure::target] = identity_of(status.target);
    figures[Figure::speed] = hundredths(to_kmh(decision.estimate.motion.speed));
    figures[Figure::permitted] = hundredths(to_kmh(status.permitted));
    figures[Figure::display] = display_check(status, decision.estimate);
    figures[Figure::notices] = notices_check(status);
    figures[Figure::messages_sent] = std::ssize(decision.sent);
    if (!decision.sent.empty()) {
        figures[Figure::sent] = sent_check(decision.sent);
    }
}

std::optional<std::string> difference(const Decision& replayed, const Figures& recorded) {
    Figures now = recorded;
    note_decision(replayed, now);
    for (const auto& [figure, subject, words] : by_weight) {
        if (now[figure] == recorded[figure] || (figure == Figure::notices && recorded[figure] == 0)) {
            continue;
        }
        if (words != nullptr) {
            return fmt::format("{} was {}, and in the replay it is {}", subject, words(recorded[figure]),
                               words(now[figure]));
        }
        if (figure == Figure::reason || figure == Figure::target) {
            const auto& target = figure == Figure::reason ? replayed.status.reason : replayed.status.target;
            return fmt::format("{} was another than in the replay, which has {}", subject,
                               target ? describe(*target) : "none");
        }
        return fmt::format("{} is different in the replay", subject);
    }
    return std::nullopt;
}

}  // namespace railward::recorder
