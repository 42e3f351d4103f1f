#include "common/base/durable.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "common/base/descriptor.hpp"
#include "common/base/files.hpp"

namespace railward {

void sync_folder_of(const std::filesystem::path& file) {
    const Descriptor folder{
        open(std::filesystem::absolute(file).parent_path().c_str(), O_RDONLY | O_CLOEXEC)};
    fsync(folder.number());
}

void write_durably(const std::filesystem::path& file, std::string_view content) {
    const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
    std::error_code shows_when_writing;
    create_directories(folder, shows_when_writing);
    write_file(file, content);
    sync_folder_of(file);
    sync_folder_of(folder);
}

}  // namespace railward
