#pragma once

#include <functional>
#include <memory>

#include "common/upload/sender.hpp"

namespace railward::upload {

/// Takes a source's records to the archive from a thread of its own, so that no cycle waits for the disk.
class Courier {
public:
    /// Such as `link::Client::send`. It is called on the courier's thread, and is false without a link.
    using Send = std::function<bool(Bytes message)>;

    /// The source, and whatever `send` uses, must outlive the courier.
    Courier(Source& source, Manners manners, Send send);
    Courier(const Courier&) = delete;
    Courier& operator=(const Courier&) = delete;
    ~Courier();

    /// Offer it each message from the gateway. True if it was for the courier. Never waits.
    bool receive(ByteView message);
    /// Call it after each new connection to the gateway. Never waits.
    void reconnected();

private:
    class Thread;
    std::unique_ptr<Thread> thread_;
};

}  // namespace railward::upload
