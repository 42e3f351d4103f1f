#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "gateway/archive/archive.hpp"
#include "gateway/archive/transit.hpp"
#include "gateway/cluster/bus.hpp"

namespace railward::cluster {

/// Takes the changes in transit to their depots, from a thread of its own. It sends each consignment again
/// and again, and deletes it only once the depot has it on its disk. It must end before the archive finishes.
class ChangeCourier {
public:
    ChangeCourier(Bus& bus, gateway::Archive& archive);

    // For any thread. They never wait for the disk.
    void take(const Note& stored);
    /// By depot.
    std::map<std::string, std::int64_t> waiting() const;

private:
    struct UnderWay {
        std::uint64_t ticket = 0;
        gateway::Consignment goods;
        std::optional<Instant> sent{};
        bool is_stored = false;
    };

    void run(const std::stop_token& stop);
    void serve(const store::Database& database, const std::string& depot);

    Bus* bus_;
    gateway::Archive* archive_;

    mutable std::mutex mutex_;  ///< never held while the disk is touched
    std::condition_variable_any told_;
    bool has_news_ = false;
    std::map<std::string, UnderWay, std::less<>> under_way_;
    std::map<std::string, std::int64_t> waiting_;

    std::jthread thread_;
};

}  // namespace railward::cluster
