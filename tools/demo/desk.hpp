#pragma once

#include <deque>
#include <mutex>

#include "common/web/server.hpp"
#include "tools/demo/commentary.hpp"

namespace railward::demo {

/// What someone did at the desk.
struct Touch {
    std::optional<double> power{};  ///< these two, from 0 to 1
    std::optional<double> brake{};
    std::optional<supervision::Reverser> reverser{};
    std::optional<Aspect> aspect{};  ///< for the next signal
    bool acknowledge = false;
    bool again = false;
};

/// Refuses anything but the page's own messages with an `InputError`.
Touch read_touch(std::string_view message);

/// The page from which the simulated train is driven, on a free loopback port.
class Desk {
public:
    struct NextSignal {
        std::string_view name;
        Metres distance;
        Aspect aspect{};
    };
    struct View {
        std::string_view cab_url;
        simulator::Truth truth;
        bool trial_is_over = false;
        std::optional<NextSignal> signal{};
    };

    Desk();

    std::string url() const { return server_.url(); }
    /// Those since the last call, in order.
    std::vector<Touch> take_touches();

    void note(const Remark& remark);
    void clear_timeline() { timeline_.clear(); }
    void show(const View& view);

private:
    std::optional<std::string> receive(std::string_view message);

    std::deque<Remark> timeline_;
    std::mutex mutex_;
    std::vector<Touch> touches_;
    web::Server server_;  // last, so that its thread ends first
};

}  // namespace railward::demo
