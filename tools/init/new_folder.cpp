#include "tools/init/new_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "common/base/error.hpp"

namespace railward::init {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_making(const fs::path& folder) {
    refuse("{}: cannot be made ({}); check the folder above it, and the space on its disk", folder.string(),
           std::strerror(errno));
}

}  // namespace

NewFolder::NewFolder(fs::path place) : place_(std::move(place)) {
    if (!place_.has_filename()) {
        place_ = place_.parent_path();
    }
    std::error_code unknown;
    was_there_ = exists(symlink_status(place_, unknown));
    if (was_there_ && !(is_directory(place_, unknown) && fs::is_empty(place_, unknown))) {
        refuse("{}: exists already, and keys are never overwritten; name a new folder with -o",
               place_.string());
    }
    std::string name = (was_there_ ? place_ : place_.parent_path()) / ".railward-init-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
        refuse_making(place_);
    }
    draft_ = name;
}

NewFolder::~NewFolder() {
    std::error_code gone;
    remove_all(draft_, gone);
}

void NewFolder::publish() {
    if (!was_there_) {
        move(draft_, place_);
        return;
    }
    for (const fs::path& entry : std::vector<fs::path>(fs::directory_iterator{draft_}, {})) {
        move(entry, place_ / entry.filename());
    }
}

// Some file systems lack the flag, and there the constructor's look must do.
void NewFolder::move(const fs::path& from, const fs::path& to) const {
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) != 0 &&
        (errno != EINVAL || std::rename(from.c_str(), to.c_str()) != 0)) {
        refuse_making(place_);
    }
}

void make_private_folder(const fs::path& folder) {
    if (mkdir(folder.c_str(), S_IRWXU) != 0 && errno != EEXIST) {
        refuse_making(folder);
    }
}

}  // namespace railward::init
