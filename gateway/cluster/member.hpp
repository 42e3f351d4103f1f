#pragma once

#include <atomic>
#include <set>
#include <thread>
#include <unordered_map>

#include "gateway/cluster/change_courier.hpp"
#include "gateway/cluster/nats_link.hpp"
#include "gateway/cluster/relay.hpp"
#include "gateway/cluster/release_mirror.hpp"
#include "gateway/cluster/roster.hpp"
#include "gateway/cluster/upload_relay.hpp"

namespace railward::cluster {

/// A gateway's part in a cluster. It is for the link server's thread, on which it also calls its host. It
/// must end after the server has stopped, and before the archive finishes.
class Member {
public:
    /// The rest of the gateway.
    class Host : public Relay::Watcher {
    public:
        using Reply = std::function<void(const upload::Receipt&)>;
        using Send = std::function<void(std::int64_t id, const std::string& unit, ByteView message)>;

        /// From a unit of this depot at another gateway.
        virtual void uploaded(const link::Identity& unit, const upload::Piece& piece, const Reply& reply) = 0;
        virtual void list_waiting_criteria(const Send& send) const = 0;
        /// Another gateway's list, which has not been checked.
        virtual void offer_revocations(ByteView der) = 0;
    };

    struct Parts {
        link::Server& server;
        gateway::Router& router;
        gateway::Archive& archive;
        Host& host;
        release::Folders releases;
        bool watches_lines = false;  ///< the host is told of every unit of the archive's lines
    };

    struct Figures {
        NatsLink::Figures bus;
        std::size_t other_gateways = 0;
        std::size_t gateways_at_odds = 0;
        std::size_t releases_lacking = 0;
        std::map<std::string, bool> depots_present{};
        std::map<std::string, std::int64_t> changes_in_transit{};
        std::map<std::string, bool> nodes_joined{};  ///< by address
    };

    /// Refuses unusable credentials with an `InputError`.
    Member(Settings settings, const link::Credentials& credentials, const Parts& parts);

    void opened(link::ConnectionId connection);
    /// True if the message was part of an upload for another depot.
    bool took_upload(link::ConnectionId connection, ByteView message);
    /// Passes on a message that the router has accepted, and has a `change` archived at its unit's depot.
    void accepted(link::ConnectionId connection, ByteView message, std::shared_ptr<const Bytes> change);
    void closed(link::ConnectionId connection);

    /// Drops the telegrams of these certificates, and hands the authority's list to the other gateways.
    void disown(link::Serials revoked, Bytes list);

    Figures figures() const;

private:
    struct Caller {
        link::Identity identity;
        std::string depot;
        bool has_told_state = false;
        std::set<std::pair<std::string, std::uint64_t>> criteria_sent{};  ///< by gateway and number
    };

    void wake();
    void attend();
    void take(const Note& note, Instant now);
    void take_piece(const Note& note);
    void take_changes(const Note& note);
    void take_criteria(const Note& note);
    void lose_touch(std::string_view gateway);
    void send_revocations(std::string subject);
    void do_rounds(Instant now);

    Settings settings_;
    Parts parts_;
    std::string name_;
    std::atomic<bool> is_awake_{false};

    NatsLink bus_;
    Relay relay_;
    Roster roster_;
    UploadRelay uploads_;
    ChangeCourier courier_;
    ReleaseMirror releases_;

    std::unordered_map<link::ConnectionId, Caller> callers_;
    std::unordered_map<std::string, link::ConnectionId> connections_;
    std::set<std::string> being_stored_;  ///< the gateways whose changes wait for the disk
    Bytes revocations_;
    Instant last_repetition_;
    bool has_missed_notes_ = false;  ///< of a gateway that has just been heard afresh
    const gateway::KnownLines* watched_ = nullptr;
    std::uint64_t joins_ = 0;
    Instant last_round_;

    std::jthread clock_;
};

}  // namespace railward::cluster
