#pragma once

#include <optional>
#include <string>

#include "common/records/record.hpp"

namespace railward::records {

/// One train over a level crossing. The record's time is when it reached the road section. What was not seen
/// from its beginning to its end is absent.
struct CrossingPassage {
    std::string crossing;
    std::string track;
    std::string from;  ///< the side, "a" or "b", or empty if that is not known

    std::int64_t least_warning_ms = 0;          ///< by the rules; 0 while shunting or out of use
    std::optional<std::int64_t> warning_ms{};   ///< from the start of the alarm until the train came
    std::optional<std::int64_t> closed_ms{};    ///< for how long the crossing had then been closed
    std::optional<std::int64_t> occupied_ms{};  ///< of the road section

    // The barriers' travel. When trains share a closing, the first has the lowering and the last the rising.
    std::optional<std::int64_t> lowering_ms{};
    std::optional<std::int64_t> exit_lowering_ms{};
    std::optional<std::int64_t> rising_ms{};

    bool operator==(const CrossingPassage&) const = default;
};

Record to_record(const CrossingPassage& passage, std::int64_t at_ms);
std::optional<CrossingPassage> decode_crossing_passage(ByteView payload);

}  // namespace railward::records
