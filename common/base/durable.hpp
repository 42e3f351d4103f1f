#pragma once

#include <filesystem>
#include <string_view>

namespace railward {

/// Makes a file's new name outlast a power cut.
void sync_folder_of(const std::filesystem::path& file);

/// `write_file`, into a folder that is made if need be, so that no power cut brings the old content back.
void write_durably(const std::filesystem::path& file, std::string_view content);

}  // namespace railward
