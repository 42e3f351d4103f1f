#pragma once

#include <filesystem>

namespace railward::init {

/// A folder for its owner alone, which is filled under a hidden name. Unless it is published, it vanishes.
class NewFolder {
public:
    /// Refuses a place at which there is anything but an empty folder.
    explicit NewFolder(std::filesystem::path place);
    NewFolder(const NewFolder&) = delete;
    NewFolder& operator=(const NewFolder&) = delete;
    ~NewFolder();

    const std::filesystem::path& draft() const { return draft_; }
    void publish();

private:
    void move(const std::filesystem::path& from, const std::filesystem::path& to) const;

    std::filesystem::path place_;
    /// An empty folder is filled and not replaced: it may be a shell's current one, or a mounted stick.
    bool was_there_ = false;
    std::filesystem::path draft_;
};

/// Makes a folder that only its owner may enter.
void make_private_folder(const std::filesystem::path& folder);

}  // namespace railward::init
