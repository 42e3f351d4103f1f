#include "common/upload/sender.hpp"

#include <algorithm>
#include <utility>

namespace railward::upload {
namespace {

constexpr Seconds quick_round_trip = 0.2_s;
constexpr Seconds slow_round_trip = 0.5_s;
/// A round trip this near the best is the bearer's own delay, and not the piece's length.
constexpr Seconds near_the_best = 0.05_s;
/// A gateway that predates uploads never answers.
constexpr Seconds patience = 30_s;
/// Well within the gateway's limit on messages.
constexpr Seconds shortest_interval = 0.0125_s;
constexpr Seconds rest_after_refusal = 2_s;
constexpr Seconds longest_rest = 20_s;
constexpr double round_trips_of_rest = 10;
/// Records shrink when packed, and a batch that is cut off is sent again whole.
constexpr std::size_t pieces_to_a_batch = 4;

}  // namespace

std::optional<Bytes> Sender::step(Instant now) {
    if (under_way_ && now - under_way_->since > patience) {
        start_over();
    }
    if (under_way_ || (resting_until_ && now < *resting_until_)) {
        return std::nullopt;
    }
    if (!parcel_) {
        const std::optional<Batch> batch = source_->waiting(pieces_to_a_batch * piece_size_);
        if (!batch) {
            return std::nullopt;
        }
        parcel_ = {batch->stream, pack(*batch)};
    }
    const ByteView rest = ByteView{parcel_->packed}.subspan(parcel_->delivered);
    resting_until_ = now + shortest_interval;
    under_way_ = {now, std::min(piece_size_, rest.size())};
    return encode(Piece{++serial_, parcel_->packed.size(), parcel_->delivered, rest.first(under_way_->size)});
}

void Sender::receive(Instant now, const Receipt& receipt) {
    if (!under_way_ || receipt.serial != serial_) {
        return;
    }
    const UnderWay piece = *std::exchange(under_way_, std::nullopt);
    adapt(now, piece);
    // Half leaves room for the head. A longer message than the gateway takes would cost the connection.
    piece_size_ = std::max(smallest_piece, std::min({piece_size_, own_limit_, receipt.longest_message / 2}));
    parcel_->delivered += piece.size;
    const bool is_whole = parcel_->delivered == parcel_->packed.size();
    if (receipt.verdict == Receipt::Verdict::go_on && !is_whole) {
        return;
    }
    const Stream stream = std::exchange(parcel_, std::nullopt)->stream;
    if (receipt.verdict == Receipt::Verdict::committed && is_whole) {
        source_->archived(stream, receipt.count);
    } else {
        resting_until_ = std::max(now + rest_after_refusal, resting_until_.value_or(now));
    }
}

void Sender::adapt(Instant now, const UnderWay& piece) {
    const Seconds round_trip = now - piece.since;
    best_round_trip_ = std::min(best_round_trip_, round_trip);
    if (round_trip > slow_round_trip) {
        piece_size_ = std::max(smallest_piece, piece_size_ / 4);
        if (manners_ == Manners::give_way) {
            resting_until_ = now + std::min(longest_rest, round_trips_of_rest * round_trip);
        }
    } else if (round_trip < quick_round_trip || round_trip <= best_round_trip_ + near_the_best) {
        // Only as much has been proven as this piece held.
        piece_size_ = std::clamp(2 * piece.size, piece_size_, largest_piece);
    }
}

void Sender::reconnected() {
    own_limit_ = largest_piece;
    best_round_trip_ = Seconds::infinite();
    start_over();
}

void Sender::not_sent() {
    own_limit_ = under_way_.value().size / 2;
    start_over();
}

void Sender::start_over() {
    parcel_.reset();
    under_way_.reset();
    piece_size_ = smallest_piece;
}

}  // namespace railward::upload
