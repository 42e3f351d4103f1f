#include "common/base/draft.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <tuple>

#include "common/base/error.hpp"

namespace railward {
namespace {

using Path = std::filesystem::path;

/// Through a link, it is the file that is replaced and not the link.
Path followed(const Path& path) {
    std::error_code absent;
    Path existing = canonical(path, absent);
    return absent ? path : existing;
}

/// A service must still be able to read its settings after root has rewritten them. Neither call need
/// succeed: a USB stick knows no owners.
void inherit_access(const Descriptor& draft, const Path& replaced) {
    struct stat old{};
    if (stat(replaced.c_str(), &old) == 0) {
        if (fchown(draft.number(), old.st_uid, old.st_gid) != 0) {
            std::ignore = fchown(draft.number(), geteuid(), old.st_gid);
        }
        fchmod(draft.number(), old.st_mode & ACCESSPERMS);
    }
}

}  // namespace

DraftFile::DraftFile(Path path, Readers readers) : path_(std::move(path)), target_(followed(path_)) {
    std::error_code absent;
    if (is_other(status(path_, absent))) {
        // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
        file_ = Descriptor{open(path_.c_str(), O_WRONLY | O_CLOEXEC)};
    } else if (is_directory(path_, absent)) {
        refuse_writing(path_, std::strerror(EISDIR));
    } else {
        draft_ = fmt::format("{}.{}.part", target_.string(), getpid());
        file_ = Descriptor{open(draft_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC,
                                readers == Readers::owner ? 0600 : 0666)};
    }
    if (!file_.is_open()) {
        refuse_writing(path_, std::strerror(errno));
    }
    if (!draft_.empty() && readers == Readers::everyone) {
        inherit_access(file_, target_);
    }
}

DraftFile::~DraftFile() {
    if (!draft_.empty()) {
        unlink(draft_.c_str());
    }
}

void DraftFile::write(std::string_view content) const {
    while (!content.empty()) {
        const ssize_t written = ::write(file_.number(), content.data(), content.size());
        if (written >= 0) {
            content.remove_prefix(written);
        } else if (errno != EINTR) {
            refuse_writing(path_, std::strerror(errno));
        }
    }
}

void DraftFile::publish() {
    if (!draft_.empty() &&
        (fsync(file_.number()) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0)) {
        refuse_writing(path_, std::strerror(errno));
    }
    draft_.clear();
}

void refuse_writing(const Path& path, std::string_view cause) {
    refuse("{}: cannot be written ({}); check the folder and the space on its disk", path.string(), cause);
}

}  // namespace railward
