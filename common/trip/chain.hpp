#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/crypto/sha256.hpp"
#include "common/crypto/signing.hpp"
#include "common/trip/block.hpp"

// Each block's signature covers the block and, through a hash, everything before it.
namespace railward::trip {

/// Where a chain stands between two blocks.
struct Link {
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;
    crypto::Digest digest{};
};

/// Makes one trip's blocks. Copy it to be able to take a block back.
class Sealer {
public:
    /// The signer must outlive it. Without one, the trip is unsigned and its header must hold no key.
    explicit Sealer(const crypto::Signer* signer) : signer_(signer) {}

    /// The first block begins with the header. Throws `std::length_error` past `largest_block`.
    Bytes seal(std::span<const Record> records);

private:
    const crypto::Signer* signer_;
    Link link_;
};

/// The blocks of a trip that holds no inputs, as one of version 1. The same contents give the same bytes.
/// The header's key must be the signer's, or none without one.
std::vector<Bytes> to_blocks(const Contents& contents, const crypto::Signer* signer = nullptr);

enum class Integrity : std::uint8_t {
    broken,
    not_signed,  ///< so nothing can be proven
    cut_off,     ///< sound as far as it goes; it is still running, or its end is missing
    whole,       ///< sound, and ended in order
};
constexpr auto names_of(Integrity /*tag*/) {
    return names("broken", "unsigned", "cut_off", "whole");
}

enum class Damage : std::uint8_t { changed, removed, reordered, added, other_key };
constexpr auto names_of(Damage /*tag*/) {
    return names("changed", "removed", "reordered", "added", "other_key");
}

/// The first thing that is wrong with a trip.
struct Fault {
    Damage damage{};
    std::uint64_t record = 0;  ///< the first that is not as it was signed
    std::string sentence{};    ///< such as "record 412 (sample at 31.2 s) in block 40 was changed"
};

/// Such as "record 412 (sample at 31.2 s)".
std::string describe_record(std::uint64_t number, const RecordView& record);

/// Checks a trip's blocks as they come. After a fault it looks at no more.
class ChainChecker {
public:
    /// Without a `trusted` key it takes the header's, which shows damage but not a trip signed anew.
    explicit ChainChecker(std::optional<PublicKey> trusted = std::nullopt) : trusted_(trusted) {}

    /// About 150 bytes, from which `restore` carries on. That refuses others with an `InputError`.
    Bytes save() const;
    static ChainChecker restore(ByteView saved);

    void add(ByteView block);
    /// Much faster than one by one: the last signature vouches for them all.
    void add_all(std::span<const Bytes> blocks);

    Integrity integrity() const;
    const std::optional<Fault>& fault() const { return fault_; }
    /// How many blocks and records were found sound.
    const Link& link() const { return link_; }
    /// The header's.
    const std::optional<PublicKey>& key() const { return key_; }

private:
    void take(ByteView bytes, bool check_signature);
    void take_all(std::span<const Bytes> blocks);

    std::optional<PublicKey> trusted_;
    std::optional<PublicKey> key_;
    Link link_;
    bool ended_ = false;
    std::optional<Fault> fault_;
};

}  // namespace railward::trip
