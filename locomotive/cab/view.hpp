#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/line/line.hpp"
#include "common/units/instant.hpp"
#include "locomotive/position/estimate.hpp"
#include "locomotive/supervision/status.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::cab {

/// Of the messages between the unit and its page, both ways.
inline constexpr int message_version = 1;

/// What only the unit's shell knows.
struct Health {
    bool link_up = false;
    bool recorder_fault = false;
    std::optional<int> certificate_days{};  ///< until it expires, once that is near; negative when it has
    std::optional<std::uint32_t> waiting_revision{};  ///< of line data that is taken up at standstill
    std::string_view bearer{};                        ///< that the link runs over, if it has a name
};

/// All that the driver is shown in one cycle.
struct View {
    const supervision::Status& status;
    const position::Estimate& estimate;
    const TrainData& train;
    Health health;
    std::string_view driver{};
};

using Requests = decltype(supervision::Status::open_requests);

/// What the page may ask for: supervision's open requests, but train data only at a proven standstill.
Requests open_requests(const View& view);

/// The view as the JSON that docs/driver.md describes. The page tells a delayed view by `sent`.
std::string encode(const View& view, const Line& line, Instant sent);

}  // namespace railward::cab
