#include "common/upload/messages.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "common/telegram/wire.hpp"

namespace railward::upload {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

/// The mark, the version, the kind, and an empty sender: the certificates say who is at each end.
using Head = std::array<std::uint8_t, 4>;
constexpr Head piece_head{'R', 1, 6, 0};
constexpr Head receipt_head{'R', 1, 7, 0};

WireWriter start(const Head& head) {
    WireWriter out;
    out.bytes().assign(head.begin(), head.end());
    return out;
}

WireReader open(ByteView message, const Head& head) {
    WireReader in{message};
    in.require(std::ranges::all_of(head, [&](std::uint8_t expected) { return in.byte() == expected; }));
    return in;
}

}  // namespace

Bytes encode(const Piece& piece) {
    WireWriter out = start(piece_head);
    out.number(piece.serial);
    out.number(piece.batch_size);
    out.number(piece.offset);
    out.bytes().insert(out.bytes().end(), piece.bytes.begin(), piece.bytes.end());
    return std::move(out.bytes());
}

Bytes encode(const Receipt& receipt) {
    WireWriter out = start(receipt_head);
    out.number(receipt.serial);
    out.byte(static_cast<std::uint8_t>(receipt.verdict));
    out.number(receipt.count);
    out.number(receipt.longest_message);
    return std::move(out.bytes());
}

std::optional<Piece> decode_piece(ByteView message) {
    WireReader in = open(message, piece_head);
    const Piece piece{in.number(), in.number(largest_batch), in.number(largest_batch), in.rest()};
    in.require(!piece.bytes.empty() && piece.offset + piece.bytes.size() <= piece.batch_size);
    return in.is_sound() ? std::optional{piece} : std::nullopt;
}

std::optional<Receipt> decode_receipt(ByteView message) {
    WireReader in = open(message, receipt_head);
    const Receipt receipt{in.number(),
                          Receipt::Verdict{in.byte(static_cast<std::uint8_t>(Receipt::Verdict::committed))},
                          in.number(INT64_MAX), in.number()};
    return in.is_finished() ? std::optional{receipt} : std::nullopt;
}

bool Assembler::add(const Piece& piece) {
    if (piece.offset == 0) {
        bytes_.clear();
        batch_size_ = piece.batch_size;
    }
    if (piece.offset != bytes_.size() || piece.batch_size != batch_size_) {
        *this = {};
        return false;
    }
    bytes_.insert(bytes_.end(), piece.bytes.begin(), piece.bytes.end());
    return true;
}

std::optional<Bytes> Assembler::take() {
    if (bytes_.empty() || bytes_.size() < batch_size_) {
        return std::nullopt;
    }
    return std::exchange(*this, {}).bytes_;
}

}  // namespace railward::upload
