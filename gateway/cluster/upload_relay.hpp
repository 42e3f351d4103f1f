#pragma once

#include <string>
#include <unordered_map>

#include "common/link/server.hpp"
#include "common/units/instant.hpp"
#include "common/upload/messages.hpp"
#include "gateway/cluster/bus.hpp"

namespace railward::cluster {

/// Passes the pieces of uploads to their depot's gateway, and its receipts back. The only receipt that it
/// makes itself is a refusal, so a unit lets go of a record only on the word of the archive that has it.
class UploadRelay {
public:
    /// Tickets count on from `first_ticket`, which is to be random: a receipt may outlive a restart.
    UploadRelay(Bus& bus, link::Server& server, std::uint64_t first_ticket)
        : bus_(&bus), server_(&server), ticket_(first_ticket) {}

    void pass_on(link::ConnectionId from, const link::Identity& unit, const std::string& depot,
                 const upload::Piece& piece, Instant now);
    void refuse(link::ConnectionId from, std::uint64_t serial);
    void take(const Note& receipt);

    // A unit that is refused tries again far sooner than one that hears nothing.
    void give_up_on(std::string_view depot);
    void give_up_overdue(Instant now);

private:
    struct UnderWay {
        link::ConnectionId from{};
        std::string depot;
        std::uint64_t serial = 0;
        std::uint64_t ticket = 0;
        Instant since;
    };

    template <class Condition>
    void give_up_if(Condition is_lost);

    Bus* bus_;
    link::Server* server_;
    std::uint64_t ticket_;
    std::unordered_map<std::string, UnderWay> pieces_;  ///< one for each unit
};

}  // namespace railward::cluster
