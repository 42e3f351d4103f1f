#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace railward::commands {

inline void refuse_to_overwrite(const std::filesystem::path& output,
                                const std::vector<std::filesystem::path>& inputs) {
    for (const std::filesystem::path& input : inputs) {
        if (std::error_code absent; equivalent(output, input, absent)) {
            refuse("{} is an input, and would be overwritten; name another file", output.string());
        }
    }
}

inline void check_plot_name(const std::optional<std::filesystem::path>& plot,
                            const std::vector<std::filesystem::path>& inputs) {
    if (!plot) {
        return;
    }
    if (lower_case(plot->extension().string()) != ".svg") {
        refuse("--plot is {}, but the picture is SVG; end the name with .svg", plot->string());
    }
    refuse_to_overwrite(*plot, inputs);
}

}  // namespace railward::commands
