#include "locomotive/cab/cab_server.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "common/base/clock.hpp"
#include "common/web/server.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> cab_page();
}

namespace railward::cab {
namespace {

/// Hands the driver's inputs from the server's thread to the protection cycle. Nothing slow is done under
/// its lock.
class Inbox {
public:
    std::optional<Refusal> offer(DriverInput input) {
        const std::scoped_lock lock{mutex_};
        if (!is_open(input)) {
            return Refusal{std::nullopt, "That is not possible now."};
        }
        if (waiting_.size() == capacity) {
            return Refusal{std::nullopt, "The unit is busy. Try again."};
        }
        waiting_.push_back(std::move(input));
        return std::nullopt;
    }

    /// An input whose moment has passed is forgotten: it must not act at some later one.
    void open_only(const Requests& requests) {
        const std::scoped_lock lock{mutex_};
        open_ = requests;
        std::erase_if(waiting_, [this](const DriverInput& input) { return !is_open(input); });
    }

    std::optional<DriverInput> take() {
        const std::scoped_lock lock{mutex_};
        if (waiting_.empty()) {
            return std::nullopt;
        }
        DriverInput oldest = std::move(waiting_.front());
        waiting_.pop_front();
        return oldest;
    }

private:
    static constexpr std::size_t capacity = 8;

    bool is_open(const DriverInput& input) const {
        return std::ranges::find(open_, input.request) != open_.end();
    }

    std::mutex mutex_;
    Requests open_;
    std::deque<DriverInput> waiting_;
};

std::string answer(Inbox& inbox, std::string_view message) {
    try {
        return encode_answer(inbox.offer(read_driver_input(message)));
    } catch (const InputError& error) {
        return encode_answer(refusal_for(error));
    }
}

/// These describe how the locomotive is fitted, which is not the driver's to change.
void keep_equipment(TrainData& entered, const TrainData& in_force) {
    entered.epv_delay = in_force.epv_delay;
    entered.service_brake_command = in_force.service_brake_command;
    entered.traction_cut_off = in_force.traction_cut_off;
    entered.traction_cut_off_time = in_force.traction_cut_off_time;
}

}  // namespace

struct CabServer::Parts {
    Parts(const web::Settings& settings, const Line& shown_line)
        : line(shown_line), server(settings, embedded::cab_page(), [this](std::string_view message) {
              return answer(inbox, message);
          }) {}

    const Line& line;
    TrainData train_in_force;
    Inbox inbox;
    web::Server server;  // last, so that its thread ends first
};

CabServer::CabServer(const web::Settings& settings, const Line& line)
    : parts_(std::make_unique<Parts>(settings, line)) {}

CabServer::~CabServer() = default;

std::uint16_t CabServer::port() const {
    return parts_->server.port();
}

std::string CabServer::url() const {
    return parts_->server.url();
}

void CabServer::show(const View& view) {
    parts_->train_in_force = view.train;
    parts_->inbox.open_only(open_requests(view));
    parts_->server.broadcast(encode(view, parts_->line, steady_now()));
}

std::optional<DriverInput> CabServer::take() {
    std::optional<DriverInput> input = parts_->inbox.take();
    if (input && input->train) {
        keep_equipment(*input->train, parts_->train_in_force);
    }
    return input;
}

}  // namespace railward::cab
