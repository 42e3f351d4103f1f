#pragma once

#include <string>
#include <vector>

#include "trackside/aspects/aspect_table.hpp"

namespace railward::trackside {

/// A warning for each lamp whose loss, as by a broken wire, turns an aspect into one that allows more.
std::vector<std::string> unsafe_lamp_failures(const AspectTable& table);

}  // namespace railward::trackside
