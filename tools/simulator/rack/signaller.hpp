#pragma once

#include <deque>
#include <string>

#include "tools/simulator/rack/rack.hpp"

namespace railward::simulator::station_a {

enum class Route : std::uint8_t { entry_to_1, entry_to_2, exit_from_1, exit_from_2 };
constexpr auto names_of(Route /*tag*/) {
    return names("X to line 1", "X to line 2", "Y1 to the open line", "Y2 to the open line");
}
inline constexpr std::array all_routes{Route::entry_to_1, Route::entry_to_2, Route::exit_from_1,
                                       Route::exit_from_2};

enum class Ending : std::uint8_t {
    train,
    cancelled,
    /// Cancelled before a waiting train, so that it stays locked until the thermal group has run.
    released_artificially,
};
constexpr auto names_of(Ending /*tag*/) {
    return names("train", "cancelled", "released artificially");
}

/// The relay that clears the route's signal.
Relay signal_relay(Route route);

/// Works the panel, and plays the point machine and the trains. He watches the panel's lamps, and gives up
/// on one that does not come. Orders are carried out one after the other.
class Signaller {
public:
    explicit Signaller(Random random) : random_(random) {}

    void throw_point(Route route);
    void set_route(Route route);
    void cancel(Route route);
    void release_artificially();
    /// Throws the point, sets the route, and sees it to its end.
    void work(Route route, Ending ending);
    /// Lets go of the inner button too soon.
    void fumble(Route route);
    void pause(Seconds time);

    /// Returns what he has just done, in words, or nothing.
    std::string step(Instant now, Rack& rack);
    bool is_idle() const { return orders_.empty(); }

private:
    struct Order {
        enum class Kind : std::uint8_t { set, await, pause, unless_it_is_skip_two };
        Kind kind{};
        Relay relay{};
        bool up = false;
        Seconds time{};
        std::string words{};
    };

    void set(Relay relay, bool up, std::string words = "");
    void await(Relay relay, bool up, Seconds patience);
    void pause_between(Seconds shortest, Seconds longest) { pause(random_.between(shortest, longest)); }
    void run_train(Route route);
    void await_release(Route route);

    Random random_;
    std::deque<Order> orders_;
    std::optional<Instant> waits_since_;
};

}  // namespace railward::simulator::station_a
