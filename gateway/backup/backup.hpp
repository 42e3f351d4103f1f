#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace railward::gateway {

/// What a gateway has stored.
struct Holdings {
    std::filesystem::path archive;
    std::optional<std::filesystem::path> users{};
};

/// Copies them, as they are at one moment, into a new folder, and checks the copies. The gateway may go on
/// writing. After a failure there is no folder.
Holdings back_up(const Holdings& originals, const std::filesystem::path& folder);

struct Restored {
    Holdings holdings;
    std::vector<std::filesystem::path> set_aside{};  ///< the files that were there before
};

/// Checks a backup and puts it in place. Nothing is deleted. Refuses while a gateway runs on the archive.
Restored restore(const std::filesystem::path& folder, const Holdings& places);

}  // namespace railward::gateway
