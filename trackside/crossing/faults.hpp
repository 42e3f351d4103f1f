#pragma once

#include <bitset>

#include "trackside/crossing/inputs.hpp"
#include "trackside/crossing/spell.hpp"

namespace railward::crossing {

/// The critical faults come first.
enum class Fault : std::uint8_t {
    system,
    reliability,
    barrier,
    earthing,
    long_alarm,
    barrier_position,
    road_signal,
    low_voltage,
    lamp,
    operation,
};
constexpr auto names_of(Fault /*tag*/) {
    return names("system", "reliability", "barrier", "earthing", "long_alarm", "barrier_position",
                 "road_signal", "low_voltage", "lamp", "operation");
}

inline constexpr std::array all_faults{
    Fault::system,           Fault::reliability, Fault::barrier,     Fault::earthing, Fault::long_alarm,
    Fault::barrier_position, Fault::road_signal, Fault::low_voltage, Fault::lamp,     Fault::operation};

constexpr bool is_critical(Fault fault) {
    return fault < Fault::low_voltage;
}

/// What the fault means, as a sentence for a technician.
std::string_view meaning_of(Fault fault);

class Faults {
public:
    bool has(Fault fault) const { return bits_[static_cast<std::size_t>(fault)]; }
    void set(Fault fault, bool is_present) { bits_[static_cast<std::size_t>(fault)] = is_present; }

    /// The first in the order of `Fault`.
    std::optional<Fault> gravest() const;
    bool any_critical() const { return bits_.any() && is_critical(*gravest()); }
    bool any_other() const { return has(Fault::low_voltage) || has(Fault::lamp) || has(Fault::operation); }

    bool operator==(const Faults&) const = default;

private:
    std::bitset<all_faults.size()> bits_;
};

/// What the equipment ought to be doing.
struct Duty {
    bool must_close = false;
    bool may_alarm = false;
    bool out_of_use = false;
    bool long_alarm = false;
    Approaches coming{};
};

/// Compares the equipment with its duty. A fault that shows only while the crossing works, such as a dead red
/// lamp, stands until the same thing is seen to work.
class Diagnosis {
public:
    /// `lag` is how much later than its duty the equipment may act.
    explicit Diagnosis(Seconds lag) : lag_(lag) {}

    Faults step(Instant now, const Layout& layout, const Duty& duty, const Equipment& equipment);
    /// After a time without inputs, of which nothing can be concluded.
    void forget_timing();

    /// From 90° to 0°, at the step at which that side came down.
    std::optional<Seconds> entry_travel() const { return entry_.travel; }
    std::optional<Seconds> exit_travel() const { return exit_.travel; }

private:
    /// One way to fail. While nothing shows whether it has, it stays as it was.
    class Symptom {
    public:
        void follow(Instant now, bool looks_wrong, Seconds patience, bool looks_right,
                    Seconds steadiness = 0_s);
        void show() { is_shown_ = true; }
        explicit operator bool() const { return is_shown_; }

    private:
        Spell wrong_;
        Spell right_;
        bool is_shown_ = false;
    };

    struct Lowering {
        Symptom never_starts;
        Symptom ends_late;
        bool was_up = false;
        Spell moving;  ///< since it was seen to leave 90°
        std::optional<Seconds> travel;
    };

    void follow_lowering(Instant now, Lowering& side, const BarrierContacts& contacts, Seconds starts_after,
                         Seconds allowed);
    void follow_alarm(Instant now, const Duty& duty, bool is_alarming);
    void follow_lamps(Instant now, const Duty& duty, const Equipment& equipment);

    Seconds lag_;
    Spell closing_;
    Lowering entry_;
    Lowering exit_;
    Spell silent_;
    Spell answered_;
    bool has_failed_this_time_ = false;
    bool no_alarm_ = false;
    Approaches deaf_;  ///< those whose last train got no alarm
    Symptom needless_alarm_;
    Symptom no_red_;
    Symptom one_red_;
    Symptom no_white_;
    Symptom filament_;
    Symptom system_;
    Symptom barrier_circuit_;
    Symptom earth_;
    Symptom mains_;
};

}  // namespace railward::crossing
