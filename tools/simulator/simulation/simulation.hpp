#pragma once

#include <deque>

#include "locomotive/recorder/journal.hpp"
#include "locomotive/unit/exchange.hpp"
#include "tools/simulator/simulation/key_ring.hpp"
#include "tools/simulator/simulation/scenario.hpp"
#include "tools/simulator/world/level_crossings.hpp"
#include "tools/simulator/world/running_train.hpp"

namespace railward::simulator {

/// The whole system in simulated time: the world, the radio, and the real logic of every unit.
class Simulation {
public:
    static constexpr Seconds cycle_time = 0.1_s;

    Simulation(Scenario scenario, Signatures signatures);
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;
    ~Simulation() = default;

    /// Moves the world on by one cycle, and runs every unit once.
    void step();

    const Line& line() const { return line_; }
    const Scenario& scenario() const { return scenario_; }
    Seconds time() const { return train().time(); }
    bool has_more_to_happen() const { return happened_ < scenario_.happenings.size(); }
    const RunningTrain& train(std::size_t number = 0) const { return locomotives_[number].train; }
    const LevelCrossings& crossings() const { return crossings_; }
    /// What that train's unit knew and decided in the last `step`.
    recorder::Cycle cycle(std::size_t number = 0) const;
    /// Those of that train's unit. None while signatures are skipped.
    const locomotive::Credentials* credentials(std::size_t number = 0) const {
        return signatures_ == Signatures::checked ? &locomotives_[number].credentials : nullptr;
    }

private:
    /// A unit's place on the radio. Each has a clock of its own.
    struct Post {
        UnitIndex unit{};
        Radio::Station station{};
        Seconds clock_ahead;
    };
    struct Cabinet {
        Post post;
        trackside::TracksideUnit unit;
    };
    struct Dispatcher {
        Post post;
        telegram::Sender sender;
    };
    struct Locomotive {
        Post post;
        RunningTrain train;
        std::unique_ptr<locomotive::LocomotiveUnit> unit;
        locomotive::Credentials credentials;
        locomotive::Exchange exchange{};
        const supervision::Status* status = nullptr;
    };

    Post join(UnitIndex unit);
    void install(UnitIndex unit, telegram::Fingerprint fingerprint);
    void install(const TrainPlan& plan, telegram::Fingerprint fingerprint);
    void let_happen(const Happening::What& what);
    void send(const Post& from, std::optional<Bytes> message);
    void run(Cabinet& cabinet);
    void run(Dispatcher& dispatcher);
    void run(Locomotive& locomotive, const TrainPlan& plan);

    Scenario scenario_;
    Signatures signatures_;
    Random random_;
    KeyRing keys_;
    Line line_;
    position::TrackMap map_;
    Instant now_;
    Signalling signalling_;
    LevelCrossings crossings_{line_, signalling_};
    Radio radio_;
    std::vector<Post> posts_;
    std::deque<Cabinet> cabinets_;
    std::deque<Dispatcher> dispatchers_;
    std::deque<Locomotive> locomotives_;
    telegram::Body orders_{telegram::Orders{}};
    std::optional<supervision::Request> request_;
    std::size_t happened_ = 0;
};

}  // namespace railward::simulator
