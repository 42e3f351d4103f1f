#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/json/field.hpp"
#include "common/records/relay_events.hpp"

// Relay events as other makers' loggers give them. Whatever is wrong refuses the whole delivery with an
// `InputError` that names its line or field.
namespace railward::stations {

struct Logger {
    std::string station;
    /// Such as "+02:00", for times that name no zone. Without it they are UTC.
    std::string utc_offset;
    std::int64_t now_ms = 0;  ///< an event more than a day later shows a wrong clock
};

/// `text` is already decoded.
records::RelayEvents read_event_table(std::string_view text, std::string origin, const Logger& logger);
/// For a caller whose user sees no terminal: it adds to `doubts` what the other prints as a warning.
records::RelayEvents read_event_table(std::string_view text, std::string origin, const Logger& logger,
                                      std::vector<std::string>& doubts);

/// {"events": [{"time": ..., "relay": ..., "state": ...}]}
records::RelayEvents read_event_list(const json::Field& delivery, const Logger& logger);

}  // namespace railward::stations
