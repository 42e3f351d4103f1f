#pragma once

#include <optional>
#include <string_view>

#include "common/upload/batch.hpp"

namespace railward::upload {

/// A part of a packed batch, small enough not to hold up a telegram that is sent after it.
struct Piece {
    std::uint64_t serial = 0;  ///< repeated by its receipt
    std::size_t batch_size = 0;
    std::size_t offset = 0;
    ByteView bytes{};
};

struct Receipt {
    enum class Verdict : std::uint8_t {
        refused,    ///< the batch is to be sent again from its start, later
        go_on,      ///< with the next piece
        committed,  ///< `count` is on the archive's disk
    };

    std::uint64_t serial = 0;
    Verdict verdict{};
    std::uint64_t count = 0;          ///< of the records of the batch's stream
    std::size_t longest_message = 0;  ///< that the gateway takes

    bool operator==(const Receipt&) const = default;
};

Bytes encode(const Piece& piece);
Bytes encode(const Receipt& receipt);

/// None for any other message. A piece points into the message's bytes.
std::optional<Piece> decode_piece(ByteView message);
std::optional<Receipt> decode_receipt(ByteView message);

/// The gateway's end: puts one connection's pieces together.
class Assembler {
public:
    /// False, and all is forgotten, if the piece neither starts a batch nor follows the last.
    bool add(const Piece& piece);
    /// The packed batch, once it is whole.
    std::optional<Bytes> take();

private:
    Bytes bytes_;
    std::size_t batch_size_ = 0;
};

}  // namespace railward::upload
