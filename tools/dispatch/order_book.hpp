#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/line/line.hpp"
#include "common/telegram/bodies.hpp"

namespace railward::dispatch {

/// Part of a zone, by its track's id, so that it outlasts a new revision of the line.
struct BookedPart {
    std::string track;
    Metres track_length;  ///< shows whether that track is still the same
    Stretch offsets;
};

struct Entry {
    telegram::Order order;  ///< without its zone
    std::vector<BookedPart> zone;
    std::string issued;  ///< ISO 8601
};

/// The orders of one dispatcher that are in force.
class OrderBook {
public:
    static constexpr std::size_t longest_reason = 120;  ///< bytes
    /// The bytes that the orders may take in a telegram. The rest of its room is kept for remote stops.
    static constexpr std::size_t largest_list = 4096;

    OrderBook() = default;
    explicit OrderBook(const json::Field& root);
    json::Value to_json() const;

    /// Gives the order its number. Refuses one that makes no sense, or for which there is no room.
    const Entry& issue(const Line& line, telegram::Order order, std::string time);
    /// Refuses a number that is not in force.
    Entry lift(std::uint64_t number);

    std::uint32_t serial() const { return serial_; }
    const std::vector<Entry>& entries() const { return entries_; }

    /// What the trains are told. Refuses an order whose track has changed since it was issued.
    telegram::Orders in_force(const Line& line) const;
    /// Refuses a revision in which a zone would lie elsewhere, as on a track that is now drawn the other way.
    void check_same_places(const Line& present, const Line& next) const;

private:
    std::uint32_t serial_ = 0;
    std::uint32_t last_number_ = 0;
    std::vector<Entry> entries_;
};

json::Value to_json(const Entry& entry);

}  // namespace railward::dispatch
