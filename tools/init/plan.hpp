#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace railward::init {

/// What the engineer states about the installation, besides its line.
struct Plan {
    /// The gateway's names and addresses. Units dial the first.
    std::vector<std::string> hosts{"127.0.0.1"};
    std::uint16_t port = 7443;
    std::vector<std::string> locomotives{};  ///< besides those of the line
    std::vector<std::string> dispatchers{};
    std::optional<std::filesystem::path> train{};
    /// The programs write under /var/lib/railward, as the packages' services must, and not beside their
    /// settings.
    bool installed = false;

    bool is_for_one_computer() const {
        return hosts.size() == 1 && (hosts[0].starts_with("127.") || hosts[0] == "localhost");
    }
};

}  // namespace railward::init
