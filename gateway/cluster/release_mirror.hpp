#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

#include "common/release/folders.hpp"
#include "gateway/cluster/bus.hpp"

namespace railward::cluster {

/// Keeps a copy of each release that another gateway has in its own folder, so that a revision reaches every
/// unit, and not just those at one gateway. Copies are not passed on: what is withdrawn there goes
/// everywhere. It works on a thread of its own, and leaves it to the registry and the units to judge a
/// release.
class ReleaseMirror {
public:
    ReleaseMirror(Bus& bus, release::Folders folders);

    /// For any thread. It never waits for the disk.
    void take(const Note& note);
    /// How many that others have listed are not here yet.
    std::size_t lacking() const { return lacking_; }

private:
    struct Own {
        std::filesystem::file_time_type written;
        Listed listed;
    };
    struct Peer {
        std::vector<Listed> missing{};
        Listed fetched{};
        std::string content{};  ///< of that one, so far
    };

    void run(const std::stop_token& stop);
    void list_own();
    void attend(const Note& note);
    void compare(const std::string& gateway, const std::vector<Listed>& catalogue);
    void fetch_next(const std::string& gateway, Peer& peer);
    void answer(const Note& request);
    void take_part(const Note& part);
    const std::filesystem::path* find_own(ByteView digest) const;

    Bus* bus_;
    release::Folders folders_;
    std::map<std::filesystem::path, Own> own_;
    std::map<std::string, Peer, std::less<>> peers_;
    std::atomic<std::size_t> lacking_{0};

    std::mutex mutex_;
    std::condition_variable_any told_;
    std::deque<Bytes> notes_;

    std::jthread thread_;
};

}  // namespace railward::cluster
