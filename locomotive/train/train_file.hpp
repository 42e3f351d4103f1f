#pragma once

#include <filesystem>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "locomotive/train/train_data.hpp"

// The train file, which docs/braking.md describes.
namespace railward {

/// Refuses data that is impossible or outside its model's range, with an `InputError` that names the field.
TrainData read_train(const json::Field& train);
TrainData read_train_file(const std::filesystem::path& path);

/// What `read_train` reads.
json::Value to_json(const TrainData& train);

}  // namespace railward
