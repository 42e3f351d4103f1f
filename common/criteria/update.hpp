#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/base/bytes.hpp"
#include "common/criteria/criteria.hpp"
#include "common/crypto/signing.hpp"
#include "common/telegram/fingerprint.hpp"

// New criteria from the centre: message 8 of docs/protocol.md. The same bytes are the file that
// `railward circuit sign` writes.
namespace railward::circuit {

inline constexpr std::size_t longest_circuit_id = 64;
inline constexpr std::size_t largest_update = 1024;
inline constexpr std::uint32_t highest_version = 1'000'000'000;

struct Update {
    std::string signer;  ///< a dispatcher of the line
    telegram::Fingerprint line{};
    std::string unit;
    std::string circuit;
    std::uint32_t version = 0;  ///< from 1; the criteria that a unit starts with are version 0
    Criteria criteria{};

    bool operator==(const Update&) const = default;
};

Bytes encode(const Update& update, const crypto::Signer& signer);
/// None unless the bytes are a well-formed update. Nothing in it may be believed yet.
std::optional<Update> decode_update(ByteView bytes);

/// Why a unit of this line must not take the update that `bytes` decode to, whatever version it has in force.
std::optional<std::string> objection_to(ByteView bytes, const Line& line, telegram::Fingerprint fingerprint,
                                        const crypto::Verifier& verifier);

/// Tells one update from another, even of the same version.
std::uint64_t digest_of(ByteView bytes);

}  // namespace railward::circuit
