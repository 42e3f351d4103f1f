#pragma once

#include <filesystem>
#include <vector>

#include "common/base/error.hpp"

namespace railward::commands {

inline void refuse_to_overwrite(const std::filesystem::path& output,
                                const std::vector<std::filesystem::path>& inputs) {
    for (const std::filesystem::path& input : inputs) {
        if (std::error_code absent; equivalent(output, input, absent)) {
            refuse("{} is an input, and would be overwritten; name another file", output.string());
        }
    }
}

}  // namespace railward::commands
