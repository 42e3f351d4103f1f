#pragma once

#include <cstdint>
#include <optional>

#include "common/base/bytes.hpp"

// How units get the revocation list and line data from a gateway. Both are signed, so the gateway need not be
// trusted. It sends nothing unasked, and so nothing to a unit that predates these. docs/keys.md has the
// bytes.
namespace railward::distribution {

/// What a unit has. It stands until the unit sends another, or its connection ends. Zero means none.
struct Enquiry {
    std::uint64_t list = 0;     ///< the number of its revocation list
    std::uint64_t lineage = 0;  ///< of its line, if that has an owner
    std::uint32_t in_use = 0;   ///< this and the rest are revisions
    std::uint32_t held = 0;
    std::uint32_t waiting = 0;
    std::uint32_t refused = 0;

    bool operator==(const Enquiry&) const = default;
};

/// What the gateway has that is newer. It replaces the offer before.
struct Offer {
    std::uint64_t list = 0;
    std::size_t list_size = 0;
    Bytes heading{};  ///< of a release

    bool operator==(const Offer&) const = default;
};

struct Document {
    enum class Kind : std::uint8_t { revocation_list, release };

    Kind kind{};
    std::uint64_t id = 0;  ///< a list's number, or `id_of` a release's digest

    bool operator==(const Document&) const = default;
};

std::uint64_t id_of(ByteView digest);

inline constexpr std::size_t smallest_piece = 128;
inline constexpr std::size_t largest_piece = 4096;

struct Fetch {
    Document of;
    std::size_t offset = 0;
    std::size_t size = 0;  ///< at most
};

struct Piece {
    Document of;
    std::size_t offset = 0;
    ByteView bytes{};
};

Bytes encode(const Enquiry& enquiry);
Bytes encode(const Offer& offer);
Bytes encode(const Fetch& fetch);
Bytes encode(const Piece& piece);

/// By its first bytes alone.
bool is_distribution(ByteView message);

/// None for any other message. A piece points into the message's bytes.
std::optional<Enquiry> decode_enquiry(ByteView message);
std::optional<Offer> decode_offer(ByteView message);
std::optional<Fetch> decode_fetch(ByteView message);
std::optional<Piece> decode_piece(ByteView message);

}  // namespace railward::distribution
