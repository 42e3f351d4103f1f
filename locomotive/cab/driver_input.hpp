#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/base/error.hpp"
#include "locomotive/supervision/controls.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::cab {

/// One thing that the driver asked for on the page.
struct DriverInput {
    supervision::Request request{};
    /// Only with `confirm_train_data`: what the driver entered in place of the data in force.
    std::optional<TrainData> train{};
    std::optional<std::string> driver{};  ///< likewise: the id of the driver from now on
};

/// Reads a message from the page. Refuses a faulty one, or impossible train data, with an `InputError`.
DriverInput read_driver_input(std::string_view message);

/// Why an input was not taken.
struct Refusal {
    std::optional<std::string> field;  ///< of the train data, such as "train.brakes.axles"
    std::string problem;
};

/// An error of `read_driver_input`, split so that the page can mark the field.
Refusal refusal_for(const InputError& error);

/// The unit's answer to a message from the page, as JSON.
std::string encode_answer(const std::optional<Refusal>& refusal);

}  // namespace railward::cab
