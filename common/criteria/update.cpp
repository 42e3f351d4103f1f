#include "common/criteria/update.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/crypto/sha256.hpp"
#include "common/telegram/messages.hpp"
#include "common/telegram/wire.hpp"

namespace railward::circuit {
namespace {

/// The mark, the version and the kind. They are signed too, so no other message can pass for an update.
constexpr std::array<std::uint8_t, 3> heading{'R', 1, 8};
constexpr std::size_t signature_size = std::tuple_size_v<crypto::Signature>;

}  // namespace

Bytes encode(const Update& update, const crypto::Signer& signer) {
    telegram::WireWriter out;
    for (const std::uint8_t byte : heading) {
        out.byte(byte);
    }
    out.text(update.signer);
    out.fixed(static_cast<std::uint64_t>(update.line));
    out.text(update.unit);
    out.text(update.circuit);
    out.number(update.version);
    write_criteria(out, update.criteria);
    for (const std::uint8_t byte : signer.sign(out.bytes())) {
        out.byte(byte);
    }
    return std::move(out.bytes());
}

std::optional<Update> decode_update(ByteView bytes) {
    telegram::WireReader in{bytes};
    for (const std::uint8_t byte : heading) {
        in.require(in.byte() == byte);
    }
    Update update{
        std::string{in.text(telegram::longest_unit_id)},        telegram::Fingerprint{in.fixed()},
        std::string{in.text(telegram::longest_unit_id)},        std::string{in.text(longest_circuit_id)},
        static_cast<std::uint32_t>(in.number(highest_version)), read_criteria(in)};
    in.require(in.rest().size() == signature_size);
    return in.is_sound() ? std::optional{std::move(update)} : std::nullopt;
}

std::optional<std::string> objection_to(ByteView bytes, const Line& line, telegram::Fingerprint fingerprint,
                                        const crypto::Verifier& verifier) {
    const std::optional<Update> update = decode_update(bytes);
    if (!update) {
        return "it is not a criteria update";
    }
    if (update->line != fingerprint) {
        return "it was signed for other line data";
    }
    const std::optional<UnitIndex> signer = line.find_unit(update->signer);
    if (!signer || line[*signer].role != Role::dispatcher || !line[*signer].key) {
        return "its signer is not a dispatcher with a key in the line data";
    }
    crypto::Signature signature;
    std::ranges::copy(bytes.last(signature_size), signature.begin());
    if (!verifier.verify(*line[*signer].key, bytes.first(bytes.size() - signature_size), signature)) {
        return fmt::format("it does not carry the signature of {}", update->signer);
    }
    return beyond_safe_bounds(update->criteria);
}

std::uint64_t digest_of(ByteView bytes) {
    const crypto::Digest digest = crypto::sha256(bytes);
    return telegram::WireReader{digest}.fixed();
}

}  // namespace railward::circuit
