#pragma once

#include <filesystem>

namespace railward::release {

/// Where a gateway has the releases that it hands out. Either may be empty.
struct Folders {
    std::filesystem::path own{};
    std::filesystem::path copies{};  ///< of the other gateways' own; it is made when the first one comes
};

}  // namespace railward::release
