#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/names.hpp"
#include "common/trip/contents.hpp"

// A trip is a list of records, numbered from 1, and sealed in blocks, numbered from 0. A block is what the
// file stores and what is uploaded. Nothing here checks a signature: that is for chain.hpp.
namespace railward::trip {

inline constexpr std::size_t largest_block = std::size_t{1} << 20U;
/// About 35 years.
inline constexpr std::int64_t longest_trip_us = std::int64_t{1} << 50U;

constexpr std::int64_t nearest_ms(std::int64_t microseconds) {
    return (microseconds + (microseconds < 0 ? -500 : 500)) / 1000;
}

enum class Kind : std::uint8_t {
    header,
    line,  ///< a piece of the packed line file
    settings,
    sample,
    event,  ///< follows the sample of its cycle, in the same block
    train_data,
    message,  ///< from the gateway, as it came
    reconnection,
    cycle,  ///< the logic's other inputs and its decision, which only the locomotive's code reads
    end,
    gap,  ///< stands for records that the disk could not take
};
constexpr auto names_of(Kind /*tag*/) {
    return names("header", "line", "settings", "sample", "event", "train_data", "message", "reconnection",
                 "cycle", "end", "gap");
}

struct Record {
    Kind kind{};
    std::int64_t at_us = 0;  ///< since the first cycle
    Bytes payload{};
};

struct RecordView {
    Kind kind{};
    std::int64_t at_us = 0;
    ByteView payload;
    std::uint16_t mark = 0;  ///< tells which record of a falsified block is not as it was
};

/// It points into the bytes that it was read from.
struct Block {
    std::uint64_t number = 0;
    std::uint64_t first_record = 0;
    std::uint64_t stated_records = 0;
    std::vector<RecordView> records;  ///< of a malformed block, those before the fault
    bool well_formed = false;
};

Block split_block(ByteView bytes);
/// The block without its signature. It begins with record number `first_record`.
Bytes join_block(std::uint64_t number, std::uint64_t first_record, std::span<const Record> records);
/// How many of the block's first records bear the right marks.
std::size_t count_unchanged(const Block& block);

/// Adds what one record holds to `contents`, unless it is malformed.
bool read_record(const RecordView& record, Contents& contents);

/// Adds what the block holds to `contents`. False if it is malformed; what came before the fault is added.
bool read_block(ByteView bytes, Contents& contents);
/// Passes over what is malformed.
Contents read_blocks(std::span<const Bytes> blocks);

/// The text of the line file. None if the trip holds none, or not yet all of it.
std::optional<std::string> unpack_line(ByteView packed);

// For those who make trips; see `Sealer`.
Record to_record(const Header& header);
Record to_record(const Sample& sample);
Record to_record(const Event& event);
Record to_record(const TrainEntry& train);
Record gap_record(std::int64_t at_us, std::uint64_t lost_records);
/// Each is large, and takes a block of its own.
std::vector<Record> line_records(std::string_view line_file);

}  // namespace railward::trip
