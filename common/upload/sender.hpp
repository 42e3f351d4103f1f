#pragma once

#include <optional>

#include "common/units/instant.hpp"
#include "common/upload/messages.hpp"

namespace railward::upload {

/// What an upload does on a slow bearer such as GSM-R.
enum class Manners : std::uint8_t {
    trickle,   ///< for a trackside unit, whose bearer has room beside its own telegrams
    give_way,  ///< for a train, whose bearer is full of aspects: it sends a piece now and then
};

/// The unit's end, with no clock or socket. One piece is under way at a time, and it is kept so small that
/// a telegram behind it waits for less than half a second.
class Sender {
public:
    static constexpr std::size_t smallest_piece = 128;
    static constexpr std::size_t largest_piece = 8192;

    /// The source must outlive it.
    Sender(Source& source, Manners manners) : source_(&source), manners_(manners) {}

    /// The message to send now, if any.
    std::optional<Bytes> step(Instant now);
    /// No piece goes before then.
    std::optional<Instant> resting_until() const { return resting_until_; }
    void receive(Instant now, const Receipt& receipt);
    /// The piece under way is lost with its connection, and the next bearer may be a slower one.
    void reconnected();
    /// The link did not take the piece. It may be down, or it may have a limit on the length of messages.
    void not_sent();

private:
    struct Parcel {
        Stream stream{};
        Bytes packed;
        std::size_t delivered = 0;
    };
    struct UnderWay {
        Instant since;
        std::size_t size = 0;
    };

    void start_over();
    void adapt(Instant now, const UnderWay& piece);

    Source* source_;
    Manners manners_;
    std::optional<Parcel> parcel_;
    std::optional<UnderWay> under_way_;
    std::optional<Instant> resting_until_;
    Seconds best_round_trip_ = Seconds::infinite();  ///< on this connection
    std::uint64_t serial_ = 0;
    std::size_t piece_size_ = smallest_piece;
    std::size_t own_limit_ = largest_piece;
};

}  // namespace railward::upload
