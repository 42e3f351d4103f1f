#include "gateway/cluster/member.hpp"

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/crypto/random.hpp"
#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

using Kind = Note::Kind;

constexpr std::chrono::milliseconds clock_period{100};
constexpr Seconds round_period = 0.5_s;
/// NATS may lose a note between two of its nodes, unknown to either gateway.
constexpr Seconds repetition_period = 10_s;
/// Then the connections here have their turn.
constexpr std::size_t notes_to_a_turn = 256;

gateway::ConnectionId for_router(link::ConnectionId id) {
    return static_cast<gateway::ConnectionId>(id);
}

}  // namespace

Member::Member(Settings settings, const link::Credentials& credentials, const Parts& parts)
    : settings_(std::move(settings)),
      parts_(parts),
      name_(parts.server.own_certificate().identity.name),
      bus_(settings_, credentials, [this] { wake(); }),
      relay_(bus_, parts.router, parts.host),
      roster_(bus_, name_, settings_),
      uploads_(bus_, parts.server, crypto::random_number()),
      courier_(bus_, parts.archive),
      releases_(bus_, parts.releases),
      clock_([this](const std::stop_token& stop) {
          for (; !stop.stop_requested(); std::this_thread::sleep_for(clock_period)) {
              wake();
          }
      }) {
    bus_.listen(subject::all_gateways(), true);
    bus_.listen(subject::gateway(name_), true);
}

void Member::opened(link::ConnectionId connection) {
    const link::Certificate& certificate = parts_.server.certificate_of(connection);
    callers_[connection] = {certificate.identity, settings_.depot_of(certificate.identity.name)};
    connections_[certificate.identity.name] = connection;
    relay_.opened(for_router(connection), certificate);
}

bool Member::took_upload(link::ConnectionId connection, ByteView message) {
    const std::optional<upload::Piece> piece = upload::decode_piece(message);
    if (!piece || callers_.at(connection).depot == name_) {
        return false;
    }
    if (const Caller& caller = callers_.at(connection); roster_.is_present(caller.depot)) {
        uploads_.pass_on(connection, caller.identity, caller.depot, *piece, steady_now());
    } else {
        uploads_.refuse(connection, piece->serial);
    }
    return true;
}

void Member::accepted(link::ConnectionId connection, ByteView message, std::shared_ptr<const Bytes> change) {
    relay_.received(for_router(connection), message, steady_now());
    Caller& caller = callers_.at(connection);
    // The router may know this state from the unit's last gateway, which may have ended before it stored it.
    if (!caller.has_told_state && telegram::peek(message).value().is_telegram()) {
        caller.has_told_state = true;
        change = std::make_shared<const Bytes>(message.begin(), message.end());
    }
    if (change && caller.depot == name_) {
        parts_.archive.add(std::move(change), wall_clock_ms());
    } else if (change) {
        parts_.archive.add_for(caller.depot, std::move(change), wall_clock_ms());
    }
}

void Member::closed(link::ConnectionId connection) {
    relay_.closed(for_router(connection));
    if (const auto gone = callers_.extract(connection)) {
        const auto newest = connections_.find(gone.mapped().identity.name);
        if (newest != connections_.end() && newest->second == connection) {
            connections_.erase(newest);
        }
    }
}

void Member::disown(link::Serials revoked, Bytes list) {
    relay_.disown(std::move(revoked));
    revocations_ = std::move(list);
    send_revocations(subject::all_gateways());
}

void Member::send_revocations(std::string subject) {
    if (!revocations_.empty()) {
        bus_.publish(std::move(subject), {.kind = Kind::revocations, .payload = revocations_});
    }
}

Member::Figures Member::figures() const {
    Figures now{bus_.figures(),    roster_.count(), roster_.count_at_odds(), releases_.lacking(), {},
                courier_.waiting()};
    for (const auto& [unit, depot] : settings_.depots) {
        if (depot != name_) {
            now.depots_present.try_emplace(depot, roster_.is_present(depot));
            now.changes_in_transit.try_emplace(depot, 0);
        }
    }
    for (const Node& node : settings_.nodes) {
        now.nodes_joined.emplace(node.address(), now.bus.node == node.address());
    }
    return now;
}

/// For any thread. However long the server's is held up, one call waits for it.
void Member::wake() {
    if (!is_awake_.exchange(true)) {
        parts_.server.post([this] { attend(); });
    }
}

void Member::attend() {
    is_awake_ = false;
    const Instant now = steady_now();
    if (const std::uint64_t joins = bus_.figures().joins; std::exchange(joins_, joins) != joins) {
        roster_.joined(crypto::random_number() | 1U, now);
        relay_.rejoined(now);
    }
    const std::vector<Bytes> notes = bus_.take(notes_to_a_turn);
    for (const Bytes& bytes : notes) {
        if (const std::optional<Note> note = decode_note(bytes)) {
            take(*note, now);
        }
    }
    if (notes.size() == notes_to_a_turn) {
        wake();
    }
    if (now - last_round_ >= round_period) {
        last_round_ = now;
        do_rounds(now);
    }
}

void Member::take(const Note& note, Instant now) {
    switch (note.kind) {
        case Kind::piece:
            take_piece(note);
            break;
        case Kind::receipt:
            uploads_.take(note);
            break;
        case Kind::changes:
            take_changes(note);
            break;
        case Kind::stored:
            courier_.take(note);
            break;
        case Kind::criteria:
            take_criteria(note);
            break;
        case Kind::revocations:
            if (!std::ranges::equal(note.payload, revocations_)) {
                parts_.host.offer_revocations(note.payload);
            }
            break;
        case Kind::catalogue:
        case Kind::fetch:
        case Kind::part:
            releases_.take(note);
            break;
        case Kind::beat:
            if (roster_.take(note, now)) {
                lose_touch(note.gateway);
                has_missed_notes_ = true;
                send_revocations(subject::gateway(note.gateway));
            }
            break;
        default:
            for (const gateway::Parcel& parcel : relay_.take(note, now)) {
                parts_.server.forward(static_cast<link::ConnectionId>(parcel.to), *parcel.bytes);
            }
    }
}

void Member::take_piece(const Note& note) {
    const std::optional<upload::Piece> piece = upload::decode_piece(note.payload);
    if (!piece) {
        return;
    }
    const link::Identity unit{std::string{note.unit}, note.role};
    const auto reply = [this, to = subject::gateway(note.gateway), name = unit.name,
                        ticket = note.number](const upload::Receipt& receipt) {
        bus_.publish(
            to, {.kind = Kind::receipt, .unit = name, .number = ticket, .payload = upload::encode(receipt)});
    };
    if (settings_.depot_of(unit.name) == name_) {
        parts_.host.uploaded(unit, *piece, reply);
    } else {
        reply({piece->serial, upload::Receipt::Verdict::refused, 0, parts_.server.longest_message()});
    }
}

// One consignment from each gateway at a time, which bounds what waits for a failing disk.
void Member::take_changes(const Note& note) {
    const std::string from{note.gateway};
    std::optional<std::vector<gateway::Change>> changes = decode_changes(note.payload);
    if (!changes || being_stored_.contains(from)) {
        return;
    }
    const auto stored = [this, from, ticket = note.number] {
        being_stored_.erase(from);
        bus_.publish(subject::gateway(from), {.kind = Kind::stored, .number = ticket});
    };
    if (parts_.archive.add_relayed(std::move(*changes),
                                   [server = &parts_.server, stored] { server->post(stored); })) {
        being_stored_.insert(from);
    }
}

// The depot repeats an update until the unit has answered it. The radio carries it once for each connection.
void Member::take_criteria(const Note& note) {
    if (const auto found = connections_.find(std::string{note.unit}); found != connections_.end()) {
        Caller& caller = callers_.at(found->second);
        if (caller.identity.role == link::Role::trackside &&
            caller.criteria_sent.emplace(note.gateway, note.number).second) {
            parts_.server.forward(found->second, note.payload);
        }
    }
}

void Member::lose_touch(std::string_view gateway) {
    relay_.lose_touch(gateway);
    uploads_.give_up_on(gateway);
}

void Member::do_rounds(Instant now) {
    for (const std::string& gateway : roster_.step(now)) {
        lose_touch(gateway);
    }
    if (std::exchange(has_missed_notes_, false)) {
        relay_.rejoined(now);
    }
    uploads_.give_up_overdue(now);
    if (now - last_repetition_ >= repetition_period) {
        last_repetition_ = now;
        relay_.recall_areas();
        send_revocations(subject::all_gateways());
    }
    parts_.host.list_waiting_criteria([this](std::int64_t id, const std::string& unit, ByteView message) {
        bus_.publish(subject::to(unit), {.kind = Kind::criteria,
                                         .unit = unit,
                                         .number = static_cast<std::uint64_t>(id),
                                         .payload = message});
    });
    if (parts_.watches_lines && watched_ != &parts_.archive.lines()) {
        watched_ = &parts_.archive.lines();
        for (const auto& [fingerprint, line] : *watched_) {
            for (const Unit& unit : line.data().units) {
                relay_.watch(unit.id);
            }
        }
    }
}

}  // namespace railward::cluster
