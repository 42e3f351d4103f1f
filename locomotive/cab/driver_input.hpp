#pragma once

#include <optional>
#include <string_view>

#include "locomotive/supervision/controls.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::cab {

/// One thing that the driver asked for on the page.
struct DriverInput {
    supervision::Request request{};
    /// Only with `confirm_train_data`: what the driver entered in place of the data in force.
    std::optional<TrainData> train{};
};

/// Reads a message from the page. Refuses a faulty one, or impossible train data, with an `InputError`.
DriverInput read_driver_input(std::string_view message);

}  // namespace railward::cab
