#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <thread>

#include "gateway/trips/filing.hpp"

// An archive has one writer. While that is a gateway, a command hands its trips over through the folder
// ARCHIVE.inbox, which lets in exactly those who could write the archive itself.
namespace railward::trips {

/// The gateway's end. It looks into the folder from a thread of its own.
class Inbox {
public:
    /// The archive must outlive it.
    explicit Inbox(gateway::Archive& archive);

private:
    void take(const std::filesystem::path& parcel);

    gateway::Archive* archive_;
    std::filesystem::path folder_;
    std::jthread thread_;  // last, so that it ends first
};

/// The command's end: imports trips into an archive, whether or not a gateway is running on it, and audits
/// each. Whatever fails throws an `InputError`.
class Importer {
public:
    /// `lines` give the keys, unless a gateway is running and uses its own. `user` is for the audit.
    Importer(std::filesystem::path archive, std::vector<Line> lines, std::string user);

    Receipt import(const Delivery& delivery);

private:
    Receipt hand_over(const Delivery& delivery) const;

    std::filesystem::path file_;
    std::string user_;
    std::unique_ptr<gateway::Archive> archive_;  ///< none while a gateway has it
};

}  // namespace railward::trips
