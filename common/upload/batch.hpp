#pragma once

#include <optional>
#include <vector>

#include "common/records/record.hpp"

// How records get from a unit into the archive exactly once. docs/protocol.md has the rules and the bytes.
namespace railward::upload {

/// One unit's records of one trip, or of one run, numbered from 1. Drawn at random.
enum class Stream : std::uint64_t {};

/// Consecutive records of one stream.
struct Batch {
    Stream stream{};
    std::uint64_t first = 1;  ///< the number of its first record
    std::vector<records::Record> records{};
    /// The unit has nothing before `first` any more, so the archive is not to wait for it.
    bool is_oldest = false;

    bool operator==(const Batch&) const = default;
};

/// Packed or not.
inline constexpr std::size_t largest_batch = records::largest_payload + (std::size_t{1} << 17U);

/// Throws `std::length_error` past the limit.
Bytes pack(const Batch& batch);
/// None unless it is well-formed. A record's kind may be one that this program does not know.
std::optional<Batch> unpack(ByteView packed);

/// A unit's store of records. A `Courier` calls it from its own thread alone, so it may wait for the disk.
/// If it throws, it is asked again later.
class Source {
public:
    virtual ~Source() = default;

    /// The oldest records that the archive lacks: at least one, and no more once their payloads fill `room`
    /// bytes. Only what is safely on the unit's disk, because a number must never stand for two records.
    virtual std::optional<Batch> waiting(std::size_t room) = 0;

    /// The archive has committed the stream's first `count` records. That may be more than were sent, or,
    /// after it was restored from a backup, fewer than it once had.
    virtual void archived(Stream stream, std::uint64_t count) = 0;
};

}  // namespace railward::upload
