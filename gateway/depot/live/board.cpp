#include "gateway/depot/live/board.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/crypto/ed25519.hpp"

namespace railward::depot {
namespace {

using railward::Role;
using telegram::Orders;
using telegram::TrainReport;

/// A locomotive that is switched off has stood first. A report's speed is an upper bound, and seldom zero.
constexpr Speed moving = 5_kmh;

constexpr const char* silent = "silent";
constexpr const char* not_believed = "not_believed";

bool has_track(const Line& line, TrackIndex track) {
    return slot(track) < line.data().tracks.size();
}

bool fits(const Line& line, UnitIndex unit, const TracksideState& state) {
    const Charge& charge = line.charge(unit);
    return line[unit].role == Role::trackside && state.signals.size() == charge.signals.size() &&
           state.points.size() == charge.points.size() && state.crossings.size() == charge.crossings.size();
}

bool fits(const Line& line, UnitIndex unit, const TrainReport& report) {
    return line[unit].role == Role::train && std::ranges::all_of(report.occupies, [&](const auto& part) {
               return has_track(line, part.on.track);
           });
}

bool fits(const Line& line, UnitIndex unit, const Orders& orders) {
    return line[unit].role == Role::dispatcher &&
           std::ranges::all_of(orders.in_force, [&](const auto& order) {
               return std::ranges::all_of(order.zone,
                                          [&](const auto& part) { return has_track(line, part.track); });
           });
}

Signature judge(const gateway::KnownLines& lines, const telegram::Telegram& telegram, ByteView bytes) {
    const auto known = lines.find(telegram.line);
    if (known == lines.end()) {
        return Signature::unknown_line;
    }
    const Line& line = known->second;
    const std::optional<UnitIndex> unit = line.find_unit(telegram.unit);
    if (!unit || !line[*unit].key) {
        return Signature::no_key;
    }
    if (!telegram::is_signed_by(bytes, *line[*unit].key, crypto::Ed25519Verifier{})) {
        return Signature::invalid;
    }
    const bool is_whole =
        std::visit([&](const auto& body) { return fits(line, *unit, body); }, telegram.body);
    return is_whole ? Signature::valid : Signature::malformed;
}

bool is_superseded(const LineData& line, const gateway::KnownLines& lines) {
    return line.owner && std::ranges::any_of(lines, [&](const auto& entry) {
               const LineData& other = entry.second.data();
               return other.name == line.name && other.revision > line.revision;
           });
}

template <class Body>
const Body* body_of(const UnitStatus& unit) {
    return unit.telegram ? std::get_if<Body>(&unit.telegram->body) : nullptr;
}

std::string silence_sentence(const std::string& id, const UnitStatus& unit) {
    switch (unit.role) {
        case Role::trackside:
            return fmt::format(
                "Trackside unit {} has gone silent, so trains take its signals for Stop. "
                "Check its power and its link.",
                id);
        case Role::train:
            return fmt::format("Train {} went silent while it was moving. Call its driver.", id);
        case Role::dispatcher:
            break;
    }
    return fmt::format(
        "Dispatcher {} has gone silent, so no new order reaches the trains. "
        "Check its program and its link.",
        id);
}

/// None where the gateway cannot tell, because it lacks the line or the key.
std::optional<bool> is_disbelieved(const UnitStatus& unit) {
    if (!unit.heard || unit.signature == Signature::unknown_line || unit.signature == Signature::no_key) {
        return std::nullopt;
    }
    return unit.signature != Signature::valid;
}

}  // namespace

Board::Board(const gateway::KnownLines& lines, std::set<std::string> expected, LiveLimits limits, Instant now)
    : expected_(std::move(expected)), limits_(limits), started_(now) {
    follow(lines);
}

void Board::follow(const gateway::KnownLines& lines) {
    if (std::exchange(lines_, &lines) == &lines) {
        return;
    }
    retired_.clear();
    std::set<std::string> in_service;
    for (const auto& [fingerprint, line] : lines) {
        std::set<std::string>& listed = is_superseded(line.data(), lines) ? retired_ : in_service;
        for (const Unit& unit : line.data().units) {
            units_[unit.id].role = unit.role;
            listed.insert(unit.id);
        }
    }
    std::erase_if(retired_, [&](const std::string& unit) { return in_service.contains(unit); });
}

void Board::take(const std::string& unit, const News& news) {
    UnitStatus& status = units_[unit];
    status.role = news.role.value_or(status.role);
    status.connected = news.connected.value_or(status.connected);
    if (news.telegram.empty()) {
        return;
    }
    status.heard = news.arrived;
    status.telegram = telegram::decode_telegram(news.telegram);
    status.signature =
        status.telegram ? judge(*lines_, *status.telegram, news.telegram) : Signature::malformed;
    if (status.signature != Signature::valid) {
        status.telegram.reset();
    }
}

bool Board::is_stale(const UnitStatus& unit, Instant now) const {
    return !unit.heard ||
           now - *unit.heard > (unit.role == Role::dispatcher ? limits_.silent : limits_.stale);
}

bool Board::is_removed(const std::string& train, Instant now) const {
    const auto removes = [&](const telegram::Order& order) {
        return order.kind == telegram::OrderKind::train_removed && order.train == train;
    };
    return is_stale(units_.at(train), now) && std::ranges::any_of(units_, [&](const auto& entry) {
               const auto* orders = body_of<Orders>(entry.second);
               return orders && std::ranges::any_of(orders->in_force, removes);
           });
}

/// None while nothing is known, as just after the gateway's start: an open alarm then stays as it is.
std::optional<bool> Board::is_silent(const std::string& id, const UnitStatus& unit, Instant now) const {
    if (retired_.contains(id)) {
        return false;
    }
    if (now - unit.heard.value_or(started_) <= limits_.silent) {
        return unit.heard ? std::optional{false} : std::nullopt;
    }
    if (unit.role != Role::train) {
        return unit.heard || expected_.contains(id) ? std::optional{true} : std::nullopt;
    }
    if (is_removed(id, now)) {
        return false;
    }
    const auto* report = body_of<TrainReport>(unit);
    return report ? std::optional{report->speed > moving} : std::nullopt;
}

std::vector<std::pair<std::string, records::Alarm>> Board::alarm_changes(const Faults& open,
                                                                         Instant now) const {
    std::vector<std::pair<std::string, records::Alarm>> changes;
    const auto change = [&](const std::string& id, const std::string& fault, bool raised) -> records::Alarm& {
        return changes
            .emplace_back(id, records::Alarm{records::Equipment::unit, std::string{subject}, fault, raised})
            .second;
    };
    for (const auto& [id, unit] : units_) {
        if (const auto holds = is_silent(id, unit, now); holds && *holds != open.contains({id, silent})) {
            records::Alarm& alarm = change(id, silent, *holds);
            alarm.severity =
                unit.role == Role::train ? records::Severity::warning : records::Severity::critical;
            alarm.sentence = silence_sentence(id, unit);
        }
        if (const auto holds = is_disbelieved(unit); holds && *holds != open.contains({id, not_believed})) {
            change(id, not_believed, *holds).sentence = fmt::format(
                "The telegrams of {} do not bear the key, or fit the equipment, that the line data lists. "
                "Compare its key and its line file with the gateway's.",
                id);
        }
    }
    // A unit that has been taken out of the line data would keep its alarm for ever.
    for (const auto& [id, fault] : open) {
        if (!units_.contains(id) && (fault == silent || fault == not_believed) &&
            now - started_ > limits_.silent) {
            change(id, fault, false);
        }
    }
    return changes;
}

}  // namespace railward::depot
