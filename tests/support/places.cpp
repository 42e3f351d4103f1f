#include "tests/support/places.hpp"

#include <cstdlib>

#include "common/base/files.hpp"

namespace railward::test {

std::filesystem::path source_file(std::string_view relative) {
    return std::filesystem::path{SOURCE_DIR} / relative;
}

std::filesystem::path program(std::string_view name) {
    return std::filesystem::path{PROGRAM_DIR} / name;
}

std::filesystem::path real_data(std::string_view relative) {
    const char* chosen = std::getenv("RAILWARD_DATA");
    return (chosen ? std::filesystem::path{chosen} : source_file("../shared/data")) / relative;
}

ScratchFolder::ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "railward-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot make a scratch folder");
    }
    path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchFolder::write(std::string_view name, std::string_view content) const {
    write_file(path_ / name, content);
    return path_ / name;
}

}  // namespace railward::test
