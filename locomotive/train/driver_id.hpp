#pragma once

#include <string>

#include "common/json/field.hpp"

namespace railward {

/// Such as a staff number. Empty stands for nobody known. Spaces around it are dropped.
std::string read_driver_id(const json::Field& field);

}  // namespace railward
