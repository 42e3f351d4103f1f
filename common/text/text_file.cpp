#include "common/text/text_file.hpp"

#include "common/base/files.hpp"

namespace railward {

std::string read_text_file(const std::filesystem::path& path, std::size_t limit) {
    const std::string text = read_file(path, limit);
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

}  // namespace railward
