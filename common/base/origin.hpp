#pragma once

#include <filesystem>

#include "common/base/error.hpp"

namespace railward {

/// Names the settings file in whatever `make` refuses.
template <class Make>
auto as_set_in(const std::filesystem::path& file, Make make) {
    try {
        return make();
    } catch (const InputError& error) {
        refuse("{}: {}", file.string(), error.what());
    }
}

}  // namespace railward
