#pragma once

#include <filesystem>
#include <string_view>

#include "common/base/descriptor.hpp"
#include "common/base/files.hpp"

namespace railward {

/// A file that is written beside its place, and takes its name only once it is whole. Unless it is
/// published, it vanishes and leaves what was there untouched. A command with several outputs writes all
/// their drafts before it publishes any.
class DraftFile {
public:
    /// A file that is replaced passes on its owner and permissions, unless the new one is a secret.
    explicit DraftFile(std::filesystem::path path, Readers readers = Readers::everyone);
    DraftFile(const DraftFile&) = delete;
    DraftFile& operator=(const DraftFile&) = delete;
    ~DraftFile();

    const Descriptor& file() const { return file_; }
    void write(std::string_view content) const;
    void publish();

private:
    std::filesystem::path path_;
    std::filesystem::path target_;
    std::filesystem::path draft_;
    Descriptor file_;
};

[[noreturn]] void refuse_writing(const std::filesystem::path& path, std::string_view cause);

}  // namespace railward
