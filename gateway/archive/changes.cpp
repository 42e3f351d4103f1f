#include "gateway/archive/changes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/crypto/ed25519.hpp"
#include "common/json/value.hpp"
#include "common/telegram/messages.hpp"

namespace railward::gateway {
namespace {

using telegram::Order;
using telegram::Orders;
using telegram::Telegram;

template <class Number>
std::string hex(Number number) {
    return fmt::format("{:016x}", static_cast<std::uint64_t>(number));
}

std::optional<double> kmh(std::optional<Speed> speed) {
    return speed ? std::optional{json::rounded(to_kmh(*speed), 1)} : std::nullopt;
}

template <class State>
bool is_news(const std::vector<State>& before, const std::vector<State>& after, std::size_t slot) {
    return before.size() != after.size() || before[slot] != after[slot];
}

/// The rows of one telegram.
class Entry {
public:
    Entry(store::Database& database, const Telegram& telegram, const KnownLines& lines)
        : database_(&database), telegram_(&telegram) {
        if (const auto known = lines.find(telegram.line); known != lines.end()) {
            line_ = &known->second;
            unit_ = line_->find_unit(telegram.unit);
        }
    }

    bool is_stored() const {
        return database_
            ->query("SELECT 1 FROM telegrams WHERE unit = ? AND epoch = ? AND sequence = ?",
                    {telegram_->unit, hex(telegram_->epoch), telegram_->sequence})
            .next();
    }

    template <class State>
    void store(const State& state, telegram::Kind kind, ByteView message, std::int64_t received_ms) {
        const auto before = last_stored<State>(kind);
        id_ = database_->insert(
            "INSERT INTO telegrams (received_ms, unit, kind, line, epoch, sequence, authentic, bytes)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            {received_ms, telegram_->unit, name_of(kind), hex(telegram_->line), hex(telegram_->epoch),
             telegram_->sequence, is_authentic(message), message});
        store_difference(before, state);
    }

private:
    // Read from the file rather than remembered, so that it holds across a restart and a failed transaction.
    template <class State>
    State last_stored(telegram::Kind kind) const {
        store::Statement row = database_->query(
            "SELECT bytes FROM telegrams WHERE unit = ? AND kind = ? ORDER BY id DESC LIMIT 1",
            {telegram_->unit, name_of(kind)});
        const auto last = row.next() ? telegram::decode_telegram(row.bytes(0)) : std::nullopt;
        const State* state =
            last && last->line == telegram_->line ? std::get_if<State>(&last->body) : nullptr;
        return state ? *state : State{};
    }

    std::optional<bool> is_authentic(ByteView message) const {
        if (!unit_ || !(*line_)[*unit_].key) {
            return std::nullopt;
        }
        return telegram::is_signed_by(message, *(*line_)[*unit_].key, crypto::Ed25519Verifier{});
    }

    template <class Index>
    store::Parameter id_of(const std::vector<Index>& charge, std::size_t slot) const {
        return slot < charge.size() ? store::Parameter{(*line_)[charge[slot]].id} : std::nullopt;
    }

    void store_difference(const TracksideState& before, const TracksideState& after) {
        const Charge charge = unit_ ? line_->charge(*unit_) : Charge{};
        for (std::size_t slot = 0; slot < after.signals.size(); ++slot) {
            if (is_news(before.signals, after.signals, slot)) {
                const SignalState& state = after.signals[slot];
                database_->run(
                    "INSERT INTO signal_changes (telegram, slot, signal, aspect, speed_kmh) VALUES (?, ?, ?, "
                    "?, ?)",
                    {id_, slot, id_of(charge.signals, slot), name_of(state.aspect), kmh(state.speed)});
            }
        }
        for (std::size_t slot = 0; slot < after.points.size(); ++slot) {
            if (is_news(before.points, after.points, slot)) {
                database_->run(
                    "INSERT INTO point_changes (telegram, slot, point, position) VALUES (?, ?, ?, ?)",
                    {id_, slot, id_of(charge.points, slot), name_of(after.points[slot])});
            }
        }
        for (std::size_t slot = 0; slot < after.crossings.size(); ++slot) {
            if (is_news(before.crossings, after.crossings, slot)) {
                database_->run(
                    "INSERT INTO crossing_changes (telegram, slot, crossing, state) VALUES (?, ?, ?, ?)",
                    {id_, slot, id_of(charge.crossings, slot), name_of(after.crossings[slot])});
            }
        }
    }

    void store_difference(const Orders& before, const Orders& after) {
        store_orders("lifted", before, after);
        store_orders("issued", after, before);
    }

    void store_orders(std::string_view change, const Orders& of, const Orders& except) {
        for (const Order& order : of.in_force) {
            if (std::ranges::count(except.in_force, order) == 0) {
                database_->run(
                    "INSERT INTO order_changes (telegram, number, change, kind, speed_kmh, train, zone, "
                    "reason)"
                    " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    {id_, order.number, change, name_of(order.kind), kmh(order.speed), order.train,
                     zone_of(order), order.reason});
            }
        }
    }

    std::string zone_of(const Order& order) const {
        json::Value zone = json::Value::list();
        for (const telegram::ZonePart& part : order.zone) {
            const bool known = line_ != nullptr && slot(part.track) < line_->data().tracks.size();
            zone.add(json::Value::object()
                         .set("track", known ? json::Value{(*line_)[part.track].id} : json::Value{})
                         .set("from_m", json::rounded(part.offsets.low.si(), 2))
                         .set("to_m", json::rounded(part.offsets.high.si(), 2)));
        }
        return zone.compact();
    }

    store::Database* database_;
    const Telegram* telegram_;
    const Line* line_ = nullptr;
    std::optional<UnitIndex> unit_;
    std::int64_t id_ = 0;
};

}  // namespace

void store_changes(store::Database& database, ByteView message, std::int64_t received_ms,
                   const KnownLines& lines) {
    const std::optional<Telegram> telegram = telegram::decode_telegram(message);
    if (!telegram) {
        return;
    }
    Entry entry{database, *telegram, lines};
    if (entry.is_stored()) {
        return;
    }
    if (const auto* state = std::get_if<TracksideState>(&telegram->body)) {
        entry.store(*state, telegram::Kind::trackside_state, message, received_ms);
    } else if (const auto* orders = std::get_if<Orders>(&telegram->body)) {
        entry.store(*orders, telegram::Kind::orders, message, received_ms);
    }
}

}  // namespace railward::gateway
