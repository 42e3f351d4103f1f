#include "gateway/program/upload_desk.hpp"

#include "common/base/clock.hpp"

namespace railward::gateway {
namespace {

using upload::Receipt;

/// Longer than any rest between the pieces of a batch.
constexpr Seconds longest_silence = 120_s;

}  // namespace

void UploadDesk::opened(link::ConnectionId connection, const link::Identity& peer) {
    callers_[connection] = std::make_shared<Caller>(Caller{peer});
}

bool UploadDesk::received(link::ConnectionId connection, ByteView message) {
    const std::optional<upload::Piece> piece = upload::decode_piece(message);
    if (piece) {
        take(callers_.at(connection), *piece,
             [this, connection](const Receipt& receipt) { server_->forward(connection, encode(receipt)); });
    }
    return piece.has_value();
}

void UploadDesk::relayed(const link::Identity& unit, const upload::Piece& piece, const Reply& reply) {
    const Instant now = steady_now();
    if (now - last_sweep_ > longest_silence) {
        last_sweep_ = now;
        std::erase_if(far_callers_, [&](const auto& entry) {
            return now - entry.second->heard > longest_silence && !entry.second->is_being_filed;
        });
    }
    std::shared_ptr<Caller>& caller = far_callers_[unit.name];
    if (!caller) {
        caller = std::make_shared<Caller>();
    }
    caller->identity = unit;
    caller->heard = now;
    take(caller, piece, reply);
}

void UploadDesk::take(const std::shared_ptr<Caller>& caller, const upload::Piece& piece, const Reply& reply) {
    Receipt receipt{piece.serial, Receipt::Verdict::refused, 0, server_->longest_message()};
    if (!caller->is_being_filed && caller->assembler.add(piece)) {
        std::optional<Bytes> packed = caller->assembler.take();
        if (!packed) {
            receipt.verdict = Receipt::Verdict::go_on;
        } else if (hand_in(caller, piece.serial, std::move(*packed), reply)) {
            return;
        }
    }
    reply(receipt);
}

bool UploadDesk::hand_in(const std::shared_ptr<Caller>& caller, std::uint64_t serial, Bytes packed,
                         const Reply& reply) {
    const auto filed = [server = server_, caller, serial, reply](std::optional<std::uint64_t> count) {
        server->post([=] {
            caller->is_being_filed = false;
            reply({serial, count ? Receipt::Verdict::committed : Receipt::Verdict::refused, count.value_or(0),
                   server->longest_message()});
        });
    };
    const Role role = from_name<Role>(name_of(caller->identity.role)).value();
    caller->is_being_filed =
        archive_->upload({caller->identity.name, role, wall_clock_ms()}, std::move(packed), filed);
    return caller->is_being_filed;
}

}  // namespace railward::gateway
