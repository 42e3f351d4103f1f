#pragma once

#include "tools/campaign/approach.hpp"
#include "tools/simulator/simulation/outcome.hpp"

namespace railward::campaign {

/// What can be taken from the unit, to show that a campaign is able to fail.
enum class LeftOut : std::uint8_t { nothing, margins, epv_delay };
constexpr auto names_of(LeftOut /*tag*/) {
    return names("nothing", "margins", "epv-delay");
}

/// One run, judged by where the simulated train really went.
struct Result {
    std::uint64_t seed = 0;
    Series series{};
    Hazard hazard{};
    bool driver_follows = false;
    bool healthy = false;  ///< both the sensors and the link

    bool overrun = false;
    bool braked = false;
    bool warned = false;
    bool interval_miss = false;
    bool unfinished = false;                ///< still running when the simulated hour was up
    std::optional<Metres> stopped_short{};  ///< of a hazard that is a stop
    std::optional<Metres> mean_width{};     ///< of the interval, with healthy sensors
    std::optional<double> growth{};         ///< of the interval's worse end in a tunnel, for each metre run

    bool false_brake() const { return braked && driver_follows && healthy; }
    bool failed() const { return overrun || false_brake() || interval_miss || unfinished; }
};

/// One approach, played a cycle at a time.
class Trial {
public:
    Trial(Approach approach, LeftOut left_out,
          simulator::Signatures signatures = simulator::Signatures::skipped);
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial() = default;

    /// False once the run is over.
    bool step();
    Result result() const;
    const simulator::Simulation& simulation() const { return simulation_; }

private:
    /// How far the interval reached to each side of the estimate when GNSS was lost.
    struct TunnelMouth {
        Metres at;
        Metres ahead;
        Metres behind;
    };

    /// From the front to the hazard.
    Metres gap() const;
    bool is_over() const;
    void measure_interval();

    Result result_;
    Speed limit_;
    simulator::Simulation simulation_;
    simulator::Observer observer_{simulation_};
    Metres widths_;
    double width_count_ = 0;
    std::optional<TunnelMouth> tunnel_;
};

}  // namespace railward::campaign
