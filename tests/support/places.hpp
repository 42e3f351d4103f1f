#pragma once

#include <filesystem>
#include <string_view>

namespace railward::test {

std::filesystem::path source_file(std::string_view relative);
std::filesystem::path program(std::string_view name);

/// Real data is kept outside the repository: in $RAILWARD_DATA, or else in ../shared/data.
std::filesystem::path real_data(std::string_view relative = "");

/// A new folder that is removed with all it holds.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
    std::filesystem::path write(std::string_view name, std::string_view content) const;

private:
    std::filesystem::path path_;
};

}  // namespace railward::test

#define SKIP_WITHOUT_REAL_DATA()                                 \
    if (!std::filesystem::exists(railward::test::real_data())) { \
        GTEST_SKIP() << "the real data is absent";               \
    }                                                            \
    static_assert(true)
