#include "common/base/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "common/base/descriptor.hpp"
#include "common/base/draft.hpp"
#include "common/base/error.hpp"

namespace railward {

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
    const Descriptor file{open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    std::error_code has_no_size;
    const std::uintmax_t size = std::filesystem::file_size(path, has_no_size);
    std::string content;
    content.reserve(has_no_size || size > limit ? 0 : size);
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
    refuse("{}: is larger than the limit of {:g} MiB for this kind of file; check the path, or split it",
           path.string(), static_cast<double>(limit) / mebibyte);
}

void write_file(const std::filesystem::path& path, std::string_view content, Readers readers) {
    DraftFile draft{path, readers};
    draft.write(content);
    draft.publish();
}

}  // namespace railward
