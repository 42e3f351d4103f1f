#pragma once

#include <span>
#include <string_view>

namespace railward {

/// A file built into a program by `railward_embed`.
struct EmbeddedFile {
    std::string_view name;
    std::string_view content;
};

}  // namespace railward
