#include "gateway/registry/release_folder.hpp"

#include <sys/stat.h>

#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::gateway {

namespace fs = std::filesystem;

ReleaseFolder::ReleaseFolder(release::Folders folders, Archive& archive)
    : folders_(std::move(folders)), archive_(&archive) {
    std::error_code failure;
    if (!folders_.own.empty()) {
        create_directories(folders_.own, failure);
    }
    if (failure) {
        refuse("{}: cannot be made ({}); correct `releases` in the settings", folders_.own.string(),
               failure.message());
    }
    look();
}

std::map<fs::path, ReleaseFolder::Seen> ReleaseFolder::list(const fs::path& folder) {
    std::map<fs::path, Seen> found;
    std::error_code unreadable;
    for (fs::directory_iterator entry{folder, unreadable}; entry != fs::directory_iterator{};
         entry.increment(unreadable)) {
        struct stat file{};
        if (entry->path().extension() == ".release" && stat(entry->path().c_str(), &file) == 0 &&
            S_ISREG(file.st_mode)) {
            found[entry->path()] = {{static_cast<std::int64_t>(file.st_ino), file.st_size,
                                     file.st_ctim.tv_sec, file.st_ctim.tv_nsec}};
        }
    }
    return found;
}

bool ReleaseFolder::look() {
    std::map<fs::path, Seen> found = list(folders_.own);
    found.merge(list(folders_.copies));
    bool has_changed = found.size() != seen_.size();
    for (auto& [file, now] : found) {
        const auto before = seen_.find(file);
        const bool is_same = before != seen_.end() && before->second.stamp == now.stamp;
        now.stocked = is_same ? before->second.stocked : admit(file);
        has_changed |= !is_same;
    }
    seen_ = std::move(found);
    return has_changed;
}

Releases ReleaseFolder::releases() const {
    Releases all;
    for (const auto& [file, seen] : seen_) {
        if (seen.stocked) {
            all.push_back(seen.stocked);
        }
    }
    return all;
}

std::shared_ptr<const Stocked> ReleaseFolder::admit(const fs::path& file) {
    try {
        release::Release read = release::read_release(file);
        Line line = release::open(read, file.string());
        const release::Heading& heading = read.heading;
        const auto known = published_.find({heading.line, heading.revision});
        if (known != published_.end() && known->second != heading.digest) {
            refuse("{}: revision {} has been published with other data; give this a new revision",
                   file.string(), heading.revision);
        }
        warn_of_stranger(file, heading);
        if (!heading.is_held && known == published_.end()) {
            published_[{heading.line, heading.revision}] = heading.digest;
            archive_->learn(std::move(line));
        }
        log::info("{}: revision {} of {} is {}", file.string(), heading.revision, heading.line,
                  heading.is_held ? "handed out, and held" : "published");
        const release::Lineage lineage = release::lineage_of(heading.line, heading.signer);
        return std::make_shared<const Stocked>(Stocked{std::move(read), lineage});
    } catch (const InputError& error) {
        log::error("{}", error.what());
        return nullptr;
    }
}

// Only the units can judge a release. But none is offered one by another owner, and so none would complain.
void ReleaseFolder::warn_of_stranger(const fs::path& file, const release::Heading& heading) const {
    const LineData* before = nullptr;
    for (const auto& [fingerprint, line] : archive_->lines()) {
        const LineData& data = line.data();
        if (data.name == heading.line && data.revision < heading.revision &&
            (before == nullptr || data.revision > before->revision)) {
            before = &data;
        }
    }
    if (before != nullptr && before->owner != heading.signer) {
        log::warning("{}: is not signed by the owner of revision {}, so units with that one will not take it",
                     file.string(), before->revision);
    }
}

}  // namespace railward::gateway
