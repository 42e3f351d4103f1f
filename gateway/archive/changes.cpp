#include "gateway/archive/changes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/hex_id.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/json/value.hpp"
#include "common/telegram/messages.hpp"

namespace railward::gateway {
namespace {

using telegram::Order;
using telegram::Orders;
using telegram::Telegram;

std::optional<double> kmh(std::optional<Speed> speed) {
    return speed ? std::optional{json::rounded(to_kmh(*speed), 1)} : std::nullopt;
}

template <class State>
bool is_news(const std::vector<State>& before, const std::vector<State>& after, std::size_t slot) {
    return before.size() != after.size() || before[slot] != after[slot];
}

struct Stored {
    std::int64_t id = 0;
    Telegram telegram;
};

/// Finds a telegram's place among its unit's stored ones. They are read from the file rather than remembered,
/// so that it holds across a restart and a failed transaction.
class Neighbours {
public:
    /// Epochs have no order. They are taken as they were stored, or else by `relayed_ms`.
    Neighbours(const store::Database& database, const Telegram& telegram, telegram::Kind kind,
               std::optional<std::int64_t> relayed_ms)
        : database_(&database),
          unit_(telegram.unit),
          kind_(name_of(kind)),
          epoch_(hex_id(telegram.epoch)),
          sequence_(telegram.sequence),
          relayed_ms_(relayed_ms) {}

    std::optional<Stored> before() const {
        if (auto earlier =
                find("epoch = ? AND sequence < ? ORDER BY sequence DESC", {unit_, epoch_, sequence_})) {
            return earlier;
        }
        const auto other =
            relayed_ms_ ? find("kind = ? AND epoch != ? AND received_ms <= ? ORDER BY received_ms DESC",
                               {unit_, kind_, epoch_, *relayed_ms_})
                        : find("kind = ? AND epoch != ? ORDER BY id DESC", {unit_, kind_, epoch_});
        return other ? find("epoch = ? ORDER BY sequence DESC", {unit_, hex_id(other->telegram.epoch)})
                     : other;
    }

    std::optional<Stored> after() const {
        auto later = find("epoch = ? AND sequence > ? ORDER BY sequence", {unit_, epoch_, sequence_});
        if (later || !relayed_ms_) {
            return later;
        }
        return find("kind = ? AND epoch != ? AND received_ms > ? ORDER BY received_ms",
                    {unit_, kind_, epoch_, *relayed_ms_});
    }

private:
    std::optional<Stored> find(std::string_view where, store::Parameters parameters) const {
        store::Statement row = database_->query(
            fmt::format("SELECT id, bytes FROM telegrams WHERE unit = ? AND {} LIMIT 1", where), parameters);
        const auto found = row.next() ? telegram::decode_telegram(row.bytes(1)) : std::nullopt;
        return found ? std::optional{Stored{row.integer(0), *found}} : std::nullopt;
    }

    const store::Database* database_;
    std::string unit_;
    std::string_view kind_;
    std::string epoch_;
    std::uint64_t sequence_;
    std::optional<std::int64_t> relayed_ms_;
};

/// The rows of one telegram.
class Entry {
public:
    Entry(store::Database& database, const Telegram& telegram, const KnownLines& lines)
        : database_(&database),
          telegram_(&telegram),
          lines_(&lines),
          line_(line_of(telegram)),
          unit_(line_ ? line_->find_unit(telegram.unit) : std::nullopt) {}

    bool is_stored() const {
        return database_
            ->query("SELECT 1 FROM telegrams WHERE unit = ? AND epoch = ? AND sequence = ?",
                    {telegram_->unit, hex_id(telegram_->epoch), telegram_->sequence})
            .next();
    }

    void store(telegram::Kind kind, ByteView message, std::int64_t received_ms, const Telegram* before) {
        id_ = database_->insert(
            "INSERT INTO telegrams (received_ms, unit, kind, line, epoch, sequence, authentic, bytes)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            {received_ms, telegram_->unit, name_of(kind), hex_id(telegram_->line), hex_id(telegram_->epoch),
             telegram_->sequence, is_authentic(message), message});
        store_difference_from(before);
    }

    /// For the stored telegram `id`, when another turns out to have come before it.
    void revise(std::int64_t id, const Telegram& before) {
        id_ = id;
        for (const char* table : {"signal_changes", "point_changes", "crossing_changes", "order_changes"}) {
            database_->run(fmt::format("DELETE FROM {} WHERE telegram = ?", table), {id_});
        }
        store_difference_from(&before);
    }

private:
    const Line* line_of(const Telegram& telegram) const {
        const auto known = lines_->find(telegram.line);
        return known == lines_->end() ? nullptr : &known->second;
    }

    void store_difference_from(const Telegram* before) {
        const bool is_alike = before != nullptr && before->body.index() == telegram_->body.index();
        if (const auto* state = std::get_if<TracksideState>(&telegram_->body)) {
            const bool has_same_slots = is_alike && before->line == telegram_->line;
            store_difference(has_same_slots ? std::get<TracksideState>(before->body) : TracksideState{},
                             *state);
        } else if (std::holds_alternative<Orders>(telegram_->body)) {
            const Telegram none{.body = Orders{}};
            store_orders("lifted", is_alike ? *before : none, *telegram_);
            store_orders("issued", *telegram_, is_alike ? *before : none);
        }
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

    void store_orders(std::string_view change, const Telegram& of, const Telegram& except) {
        for (const Order& order : std::get<Orders>(of.body).in_force) {
            // Another revision may number the tracks of a zone otherwise.
            const auto is_same = [&](const Order& other) {
                return of.line == except.line ? other == order : other.number == order.number;
            };
            if (std::ranges::none_of(std::get<Orders>(except.body).in_force, is_same)) {
                database_->run(
                    "INSERT INTO order_changes (telegram, number, change, kind, speed_kmh, train, zone, "
                    "reason)"
                    " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    {id_, order.number, change, name_of(order.kind), kmh(order.speed), order.train,
                     zone_of(order, line_of(of)), order.reason});
            }
        }
    }

    static std::string zone_of(const Order& order, const Line* line) {
        json::Value zone = json::Value::list();
        for (const telegram::ZonePart& part : order.zone) {
            const bool known = line != nullptr && slot(part.track) < line->data().tracks.size();
            zone.add(json::Value::object()
                         .set("track", known ? json::Value{(*line)[part.track].id} : json::Value{})
                         .set("from_m", json::rounded(part.offsets.low.si(), 2))
                         .set("to_m", json::rounded(part.offsets.high.si(), 2)));
        }
        return zone.compact();
    }

    store::Database* database_;
    const Telegram* telegram_;
    const KnownLines* lines_;
    const Line* line_;
    std::optional<UnitIndex> unit_;
    std::int64_t id_ = 0;
};

void store_telegram(store::Database& database, ByteView message, std::int64_t received_ms, bool is_relayed,
                    const KnownLines& lines) {
    const std::optional<Telegram> telegram = telegram::decode_telegram(message);
    if (!telegram || std::holds_alternative<telegram::TrainReport>(telegram->body)) {
        return;
    }
    Entry entry{database, *telegram, lines};
    if (entry.is_stored()) {
        return;
    }
    const telegram::Kind kind = telegram::peek(message).value().kind;
    const Neighbours neighbours{database, *telegram, kind,
                                is_relayed ? std::optional{received_ms} : std::nullopt};
    const std::optional<Stored> before = neighbours.before();
    const std::optional<Stored> after = neighbours.after();
    entry.store(kind, message, received_ms, before ? &before->telegram : nullptr);
    if (after) {
        Entry{database, after->telegram, lines}.revise(after->id, *telegram);
    }
}

}  // namespace

void store_changes(store::Database& database, ByteView message, std::int64_t received_ms,
                   const KnownLines& lines) {
    store_telegram(database, message, received_ms, false, lines);
}

void store_relayed(store::Database& database, const Change& change, const KnownLines& lines) {
    store_telegram(database, change.telegram, change.received_ms, true, lines);
}

}  // namespace railward::gateway
