#pragma once

#include "common/telegram/sender.hpp"

namespace railward::dispatch {

/// Signs the whole list of orders on each change and once in each period, even when it is empty. So a gateway
/// cannot lift an order, and one that hides an order leaves the trains with a list that they see growing old.
class Dispatcher {
public:
    /// `signer` must outlive the dispatcher.
    Dispatcher(telegram::Identity identity, const crypto::Signer& signer, Seconds period)
        : sender_(std::move(identity), signer, period) {}

    /// A telegram, if one is to be sent. `now` is no later than when `orders` were known to be in force.
    std::optional<Bytes> step(Instant now, const telegram::Orders& orders) {
        if (orders == sent_ && !sender_.due(now)) {
            return std::nullopt;
        }
        sent_ = orders;
        return sender_.send(now, orders);
    }

    /// The answer, if `message` is a challenge to this dispatcher.
    std::optional<Bytes> receive(Instant now, ByteView message) const { return sender_.answer(now, message); }

    /// Makes the next step send, for a gateway that has just been reached.
    void reconnected() { sender_.hasten(); }

private:
    telegram::Sender sender_;
    telegram::Orders sent_;
};

}  // namespace railward::dispatch
