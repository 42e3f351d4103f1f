#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "common/base/files.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/crypto/sha256.hpp"
#include "common/line/line.hpp"

// One revision of a line, compressed and signed by its owner. docs/keys.md gives the bytes.
namespace railward::release {

inline constexpr std::size_t longest_name = 255;
inline constexpr std::size_t longest_heading = 512;
inline constexpr std::size_t largest_packed = 16 * mebibyte;
inline constexpr std::size_t largest_text = 64 * mebibyte;

/// The revisions of one line that one owner signs. It sorts them, and proves nothing.
enum class Lineage : std::uint64_t {};
Lineage lineage_of(const std::string& line, const PublicKey& owner);

/// Signed by itself, so that a unit can refuse a release before it spends its radio on the rest.
struct Heading {
    std::string line;
    std::uint32_t revision = 0;
    bool is_held = false;  ///< units fetch and check it, but take it up only when it is signed again without
    std::size_t text_size = 0;
    std::size_t packed_size = 0;
    crypto::Digest digest{};  ///< of the packed text
    PublicKey signer{};
    Bytes bytes{};  ///< all the above, and the signature
};

struct Release {
    Heading heading;
    Bytes packed{};
};

// Each refuses with an `InputError`. `origin` names the release in messages.

/// The line names the owner of the next revision, who need not be `key`'s holder.
Release sign(const Line& line, const crypto::SigningKey& key, bool is_held = false);

/// The heading that the bytes begin with, if it bears the signature of the key that it names.
Heading read_heading(ByteView bytes, const std::string& origin);
/// Refuses one that is for another line, by another than `in_force`'s owner, or not newer.
void check_succession(const Heading& heading, const LineData& in_force, const std::string& origin);
/// Refuses one whose content is not what its heading vouches for.
Line open(const Release& release, const std::string& origin);

Release read_release(const std::filesystem::path& file);
void write_release(const std::filesystem::path& file, const Release& release);

}  // namespace railward::release
