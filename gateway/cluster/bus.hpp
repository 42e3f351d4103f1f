#pragma once

#include <string>

#include "gateway/cluster/note.hpp"

namespace railward::cluster {

/// Carries notes to the other gateways that listen to their subject, or loses them. It never waits.
class Bus {
public:
    virtual ~Bus() = default;

    /// It fills in the sender.
    virtual void publish(std::string subject, Note note) = 0;
    /// It takes effect before anything that is published later. Saying the same again changes nothing.
    virtual void listen(const std::string& subject, bool wanted) = 0;
};

}  // namespace railward::cluster
