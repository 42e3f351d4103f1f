#include "gateway/cluster/upload_relay.hpp"

#include <algorithm>

#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

/// Twice as long as an archive may take without being at fault.
constexpr Seconds patience = 10_s;

}  // namespace

void UploadRelay::pass_on(link::ConnectionId from, const link::Identity& unit, const std::string& depot,
                          const upload::Piece& piece, Instant now) {
    pieces_[unit.name] = {from, depot, piece.serial, ++ticket_, now};
    bus_->publish(subject::gateway(depot), {.kind = Note::Kind::piece,
                                            .unit = unit.name,
                                            .role = unit.role,
                                            .number = ticket_,
                                            .payload = upload::encode(piece)});
}

void UploadRelay::refuse(link::ConnectionId from, std::uint64_t serial) {
    server_->forward(from, upload::encode(upload::Receipt{serial, upload::Receipt::Verdict::refused, 0,
                                                          server_->longest_message()}));
}

void UploadRelay::take(const Note& receipt) {
    const auto piece = pieces_.find(std::string{receipt.unit});
    std::optional<upload::Receipt> answer = upload::decode_receipt(receipt.payload);
    if (answer && piece != pieces_.end() && piece->second.ticket == receipt.number) {
        answer->longest_message = std::min(answer->longest_message, server_->longest_message());
        server_->forward(piece->second.from, upload::encode(*answer));
        pieces_.erase(piece);
    }
}

template <class Condition>
void UploadRelay::give_up_if(Condition is_lost) {
    for (auto next = pieces_.begin(); next != pieces_.end();) {
        if (is_lost(next->second)) {
            refuse(next->second.from, next->second.serial);
            next = pieces_.erase(next);
        } else {
            ++next;
        }
    }
}

void UploadRelay::give_up_on(std::string_view depot) {
    give_up_if([&](const UnderWay& piece) { return piece.depot == depot; });
}

void UploadRelay::give_up_overdue(Instant now) {
    give_up_if([&](const UnderWay& piece) { return now - piece.since > patience; });
}

}  // namespace railward::cluster
