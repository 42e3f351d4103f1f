#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/crypto/sha256.hpp"
#include "common/link/identity.hpp"
#include "common/release/release.hpp"
#include "gateway/archive/changes.hpp"

namespace railward::cluster {

/// What one gateway tells others. Each kind uses the fields that it names. The views point into its bytes.
struct Note {
    enum class Kind : std::uint8_t {
        telegram,     ///< `payload`, just received, by a certificate of `role` and `serial`
        recalled,     ///< the same, received `number` milliseconds ago
        left,         ///< `unit` has gone from the gateway
        recall_unit,  ///< asks for the newest telegram of `unit`
        recall_area,  ///< asks for those of the trains in the area `number`
        addressed,    ///< `payload` is a challenge or an answer
        piece,        ///< `payload` is part of an upload by `unit` of `role`, under the ticket `number`
        receipt,      ///< `payload` is the answer to that
        changes,      ///< `payload` holds changes for the archive, under the ticket `number`
        stored,       ///< those of the ticket `number` are on the disk
        criteria,     ///< `payload` is the update `number` for `unit`
        beat,         ///< `number` is new each time that it joins; `payload` is a hash of its table of depots
        revocations,  ///< `payload` is the authority's list
        catalogue,    ///< `payload` lists the releases in the sender's own folder
        fetch,        ///< asks for the release with the digest `payload`, from the offset `number`
        part,         ///< `payload` is that digest, and then bytes from the offset `number`
    };

    Kind kind{};
    std::string_view gateway{};  ///< the sender
    std::string_view unit{};
    link::Role role{};
    std::string_view serial{};
    std::uint64_t number = 0;
    ByteView payload{};
};

Bytes encode(const Note& note);
/// None for a faulty note, and for one of a newer version or kind.
std::optional<Note> decode_note(ByteView bytes);

Bytes encode(const std::vector<gateway::Change>& changes);
std::optional<std::vector<gateway::Change>> decode_changes(ByteView payload);

inline constexpr std::size_t largest_release = release::longest_heading + release::largest_packed;

/// A release's file.
struct Listed {
    crypto::Digest digest{};
    std::uint64_t size = 0;

    bool operator==(const Listed&) const = default;
};

Bytes encode(const std::vector<Listed>& catalogue);
std::optional<std::vector<Listed>> decode_catalogue(ByteView payload);

}  // namespace railward::cluster
