#include "common/base/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "common/base/descriptor.hpp"
#include "common/base/error.hpp"

namespace railward {
namespace {

bool write_all(const Descriptor& file, std::string_view content) {
    while (!content.empty()) {
        const ssize_t written = write(file.number(), content.data(), content.size());
        if (written < 0) {
            return false;
        }
        content.remove_prefix(written);
    }
    return true;
}

[[noreturn]] void refuse_writing(const std::filesystem::path& path, int cause) {
    refuse("{}: cannot be written ({}); check the folder and the space on its disk", path.string(),
           std::strerror(cause));
}

}  // namespace

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
    const Descriptor file{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    std::error_code has_no_size;
    const std::uintmax_t size = std::filesystem::file_size(path, has_no_size);
    std::string content;
    std::array<char, 65536> block{};
    while (content.size() <= limit && (has_no_size || size <= limit)) {
        const ssize_t got = file.is_open() ? read(file.number(), block.data(), block.size()) : -1;
        if (got < 0) {
            refuse("{}: cannot be read ({}); check the path", path.string(), std::strerror(errno));
        }
        if (got == 0) {
            return content;
        }
        content.append(block.data(), got);
    }
    refuse("{}: is larger than the limit of {:g} MiB for this kind of file", path.string(),
           static_cast<double>(limit) / mebibyte);
}

void write_file(const std::filesystem::path& path, std::string_view content, Readers readers) {
    std::error_code absent;
    if (std::filesystem::is_other(std::filesystem::status(path, absent))) {
        // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
        if (!write_all(Descriptor{open(path.c_str(), O_WRONLY | O_CLOEXEC)}, content)) {
            refuse_writing(path, errno);
        }
        return;
    }
    // Through a link, it is the file that is replaced and not the link.
    const std::filesystem::path existing = std::filesystem::canonical(path, absent);
    const std::filesystem::path& target = absent ? path : existing;
    const std::string draft = fmt::format("{}.{}.part", target.string(), getpid());
    const Descriptor file{open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC,
                               readers == Readers::owner ? 0600 : 0666)};
    if (!file.is_open() || !write_all(file, content) || fsync(file.number()) != 0 ||
        rename(draft.c_str(), target.c_str()) != 0) {
        const int cause = errno;
        unlink(draft.c_str());
        refuse_writing(path, cause);
    }
}

}  // namespace railward
