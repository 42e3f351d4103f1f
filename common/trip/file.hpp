#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "common/store/database.hpp"
#include "common/trip/chain.hpp"

// The trip log's SQLite file, of version 1 or 2. Each function refuses any other file with an `InputError`,
// and those that read can do so while a unit is writing.
namespace railward::trip {

store::Format file_format();
/// False for a log of version 1, and for one that is still empty.
bool has_blocks(const store::Database& database);

/// As stored, unchecked. Those of a version 1 file are made from its tables, the same each time, and
/// unsigned.
std::vector<Bytes> read_file_blocks(const std::filesystem::path& file);
/// What those blocks say. It always has a header.
Contents read_file_contents(const std::filesystem::path& file);

/// Writes the whole file, with its readable tables, or nothing. Refuses to replace one.
void write_trip_file(const std::filesystem::path& file, std::span<const Bytes> blocks);

/// Stores the trip's next block, and its rows in the readable tables.
void append_block(store::Database& database, ByteView block);
/// Stores only the rows.
void append_rows(store::Database& database, ByteView block);

struct Verification {
    Integrity integrity = Integrity::broken;
    std::optional<Fault> fault{};  ///< if it is broken
    std::uint64_t records = 0;     ///< that are proven
    std::vector<Bytes> blocks{};   ///< all, as `read_file_blocks` gives them
    /// The file itself is cut short, as by a failed copy. Its blocks are read as far as they go, and its
    /// tables not.
    bool is_truncated = false;
};

/// Checks the chain as a `ChainChecker` does, and that the readable tables say exactly what the blocks say.
Verification verify_file(const std::filesystem::path& file, std::optional<PublicKey> trusted = std::nullopt);

}  // namespace railward::trip
