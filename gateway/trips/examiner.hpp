#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/trip/contents.hpp"
#include "gateway/trips/finding.hpp"

namespace railward::trips {

/// Adds up the way that a train has run, forwards or backwards.
struct Mileage {
    double metres = 0;
    std::int64_t at_ms = 0;
    std::optional<double> odometer_m{};

    void follow(const trip::Sample& sample);
};

struct Summary {
    std::int64_t duration_ms = 0;
    double distance_m = 0;
    double top_kmh = 0;
    bool ended = false;  ///< in order
};

/// What some blocks of a trip have added to what is known of it.
struct Observations {
    struct Driver {
        std::string id;
        std::int64_t at_ms = 0;
    };
    /// One approach to a signal. It is told again if a brake follows.
    struct SignalWarning {
        std::int64_t at_ms = 0;
        std::string signal;
        std::string next_signal;
        bool braked = false;
        std::optional<double> lat{};
        std::optional<double> lon{};
    };
    /// What is new of the train's passage through one square of the map.
    struct Coverage {
        std::int64_t at_ms = 0;
        std::int64_t square = 0;
        GeoPoint at;
        bool entered = false;
        bool no_link = false;
        bool no_gnss = false;
    };

    std::vector<Finding> findings;  ///< one that goes on is told again, and replaces itself
    std::vector<Driver> drivers;
    std::vector<SignalWarning> warnings;
    std::vector<Coverage> coverage;
};

/// Reads a trip as its blocks come, and finds the same however they are divided. docs/trips.md has its rules.
class Examiner {
public:
    /// About 200 bytes, from which `restore` carries on.
    Bytes save() const;
    static Examiner restore(ByteView saved);

    Observations read(const trip::Contents& more);
    Summary summary() const { return {last_ms_, mileage_.metres, top_kmh_, ended_}; }

private:
    /// A time during which something is amiss.
    struct Spell {
        bool is_on = false;
        std::int64_t since_ms = 0;
        double from_m = 0;
        double worst = 0;
    };
    struct Warning {
        bool is_on = false;
        std::int64_t since_ms = 0;
        double speed_kmh = 0;
        bool needs_braking = false;  ///< and not the acknowledge button
        bool heeded = false;
    };
    struct Approach {
        std::string signal;
        std::int64_t since_ms = 0;
        double signal_m = 0;  ///< where it stands, by the mileage
    };
    struct Square {
        std::int64_t number = -1;
        bool no_link = false;
        bool no_gnss = false;
    };

    template <class Self, class Visit>
    static void each_member(Self& self, Visit visit);

    void follow(const trip::Sample& sample);
    void follow(FindingKind kind, Spell& spell, bool is_amiss, double measure = 0);
    void tell(FindingKind kind, const Spell& spell);
    void follow_warning(const trip::Sample& sample);
    void follow_coverage(const trip::Sample& sample, bool no_link, bool no_gnss);
    void hear(const trip::Event& event, const trip::Sample& then);
    void hear_mode(const trip::Event& event, const trip::Sample& then);
    void hear_brake(const trip::Event& event, const trip::Sample& then);
    void hear_of_signal(const trip::Event& alert, const trip::Sample& then);
    /// The name of the signal about so far ahead, if an alert has given it; else `id`.
    std::string signal_at(double ahead_m, const std::string& id) const;
    void find(FindingKind kind, std::int64_t at_ms, std::int64_t until_ms, std::string sentence);

    Observations news_;  ///< empty between two reads

    Mileage mileage_;
    std::int64_t last_ms_ = 0;
    double top_kmh_ = 0;
    bool ended_ = false;
    bool has_moved_ = false;
    bool had_link_ = false;
    bool had_gnss_ = false;
    std::string next_signal_;
    std::string last_signal_;
    Spell overspeed_;
    Spell isolation_;
    Spell no_link_;
    Spell no_gnss_;
    Warning warning_;
    Approach approach_;
    Square square_;
};

}  // namespace railward::trips
