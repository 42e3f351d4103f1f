#include "gateway/program/upload_desk.hpp"

#include "common/base/clock.hpp"

namespace railward::gateway {

using upload::Receipt;

void UploadDesk::opened(link::ConnectionId connection, const link::Identity& peer) {
    callers_[connection] = {peer};
}

bool UploadDesk::received(link::ConnectionId connection, ByteView message) {
    const std::optional<upload::Piece> piece = upload::decode_piece(message);
    if (!piece) {
        return false;
    }
    Caller& caller = callers_.at(connection);
    Receipt receipt{piece->serial, Receipt::Verdict::refused, 0, server_->longest_message()};
    if (!caller.is_being_filed && caller.assembler.add(*piece)) {
        std::optional<Bytes> packed = caller.assembler.take();
        if (!packed) {
            receipt.verdict = Receipt::Verdict::go_on;
        } else if (hand_in(connection, caller, piece->serial, std::move(*packed))) {
            return true;
        }
    }
    server_->send(connection, encode(receipt));
    return true;
}

bool UploadDesk::hand_in(link::ConnectionId connection, Caller& caller, std::uint64_t serial, Bytes packed) {
    const Role role = from_name<Role>(name_of(caller.identity.role)).value();
    caller.is_being_filed =
        archive_->upload({caller.identity.name, role, wall_clock_ms()}, std::move(packed),
                         [this, server = server_, connection, serial](std::optional<std::uint64_t> count) {
                             server->post([=, this] { filed(connection, serial, count); });
                         });
    return caller.is_being_filed;
}

void UploadDesk::filed(link::ConnectionId connection, std::uint64_t serial,
                       std::optional<std::uint64_t> count) {
    if (const auto found = callers_.find(connection); found != callers_.end()) {
        found->second.is_being_filed = false;
        const auto verdict = count ? Receipt::Verdict::committed : Receipt::Verdict::refused;
        server_->send(connection,
                      encode(Receipt{serial, verdict, count.value_or(0), server_->longest_message()}));
    }
}

}  // namespace railward::gateway
