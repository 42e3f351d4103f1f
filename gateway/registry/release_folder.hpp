#pragma once

#include <array>
#include <filesystem>
#include <map>

#include "common/release/folders.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/registry/stock.hpp"

namespace railward::gateway {

/// The `*.release` files that a gateway hands out. The archive learns the line in each.
class ReleaseFolder {
public:
    /// Makes its own folder if that is absent, or refuses.
    ReleaseFolder(release::Folders folders, Archive& archive);

    /// Reads the files that have changed. True if any has. One that is faulty is logged and left out.
    bool look();
    Releases releases() const;

private:
    struct Seen {
        /// Its inode, size and time of change, which a new owner or mode moves too.
        std::array<std::int64_t, 4> stamp{};
        std::shared_ptr<const Stocked> stocked{};
    };

    static std::map<std::filesystem::path, Seen> list(const std::filesystem::path& folder);
    std::shared_ptr<const Stocked> admit(const std::filesystem::path& file);
    void warn_of_stranger(const std::filesystem::path& file, const release::Heading& heading) const;

    release::Folders folders_;
    Archive* archive_;
    std::map<std::filesystem::path, Seen> seen_;
    /// Of each revision that has been in force here, since two lines must not go by one.
    std::map<std::pair<std::string, std::uint32_t>, crypto::Digest> published_;
};

}  // namespace railward::gateway
