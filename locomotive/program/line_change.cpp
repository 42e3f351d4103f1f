#include "locomotive/program/line_change.hpp"

#include <algorithm>

namespace railward::locomotive {
namespace {

using supervision::Mode;

const Unit* dispatcher_among(const std::vector<Unit>& units, std::string_view id) {
    const auto found = std::ranges::find(units, id, &Unit::id);
    return found != units.end() && found->role == Role::dispatcher && found->key ? &*found : nullptr;
}

/// A new start would forget a brake, a movement on sight or in shunting, a weakness measured in the brakes,
/// an aspect's speed, and a position that only the wheels have kept.
bool has_nothing_to_forget(const supervision::Status& status, const position::Estimate& estimate) {
    const bool is_plain =
        status.mode == Mode::full || status.mode == Mode::start_up || status.mode == Mode::isolated;
    const bool can_find_itself =
        estimate.gnss == position::GnssHealth::trusted || estimate.hypotheses.empty();
    return is_plain && status.alert == supervision::Alert::none && !status.weak_brakes &&
           !status.holds_signal_speed && can_find_itself;
}

}  // namespace

void Handover::repeat_orders(Instant now, const Line& line, LocomotiveUnit& unit, Exchange& exchange) const {
    const telegram::Fingerprint fingerprint = telegram::fingerprint(line);
    for (const Bytes& message : orders) {
        if (telegram::decode_telegram(message).value().line == fingerprint) {
            unit.receive(now, message);
            exchange.arrivals.push_back({now, message});
        }
    }
}

LineChange::LineChange(const Line& line, const crypto::Verifier& verifier)
    : line_(&line), verifier_(&verifier) {
    if (line.data().owner) {
        fingerprint_ = telegram::fingerprint(line);
    }
}

void LineChange::hear(ByteView message, const distribution::Waiting* waiting) {
    const std::optional<telegram::Envelope> envelope = fingerprint_ ? telegram::peek(message) : std::nullopt;
    const std::optional<telegram::Telegram> telegram = envelope && envelope->kind == telegram::Kind::orders
                                                           ? telegram::decode_telegram(message)
                                                           : std::nullopt;
    if (!telegram) {
        return;
    }
    const bool is_next = waiting != nullptr && telegram->line == waiting->fingerprint;
    const Unit* const dispatcher =
        dispatcher_among(is_next ? waiting->units : line_->data().units, telegram->unit);
    if ((!is_next && telegram->line != fingerprint_) || dispatcher == nullptr ||
        !telegram::is_signed_by(message, *dispatcher->key, *verifier_)) {
        return;
    }
    const auto& orders = std::get<telegram::Orders>(telegram->body);
    Desk& desk = desks_[telegram->unit];
    Heard& heard = is_next ? desk.next : desk.present;
    // A book that was begun anew counts from 1 again.
    if (orders.serial >= heard.serial || (!heard.has_orders && !orders.in_force.empty())) {
        heard = {telegram->line, orders.serial, !orders.in_force.empty(), {message.begin(), message.end()}};
    }
}

void LineChange::observe(Instant now, const supervision::Status& status, const position::Estimate& estimate,
                         const std::optional<supervision::CabContacts>& contacts) {
    const bool is_at_rest = estimate.motion.standstill && contacts &&
                            contacts->reverser == supervision::Reverser::neutral &&
                            has_nothing_to_forget(status, estimate);
    at_rest_since_ = is_at_rest ? std::optional{at_rest_since_.value_or(now)} : std::nullopt;
    has_rested_ = at_rest_since_ && now - *at_rest_since_ >= rest;
}

// An order names its tracks by their places in one revision, so it must be heard anew for the next.
bool LineChange::is_due(const distribution::Waiting* waiting) const {
    return waiting != nullptr && has_rested_ && std::ranges::all_of(desks_, [&](const auto& entry) {
               const auto& [present, next] = entry.second;
               return !present.has_orders || dispatcher_among(waiting->units, entry.first) == nullptr ||
                      (next.line == waiting->fingerprint && next.serial >= present.serial);
           });
}

std::vector<Bytes> LineChange::orders() const {
    std::vector<Bytes> messages;
    for (const auto& [dispatcher, desk] : desks_) {
        for (const Heard* heard : {&desk.present, &desk.next}) {
            if (heard->has_orders) {
                messages.push_back(heard->message);
            }
        }
    }
    return messages;
}

}  // namespace railward::locomotive
