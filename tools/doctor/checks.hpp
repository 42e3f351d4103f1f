#pragma once

#include <filesystem>
#include <optional>

#include "common/line/line.hpp"
#include "common/link/settings.hpp"
#include "tools/doctor/report.hpp"

// What the examinations of the four kinds of unit are made of.
namespace railward::doctor {

using Path = std::filesystem::path;

struct Patient {
    Path settings;
    const Listener& listener;
    std::optional<int> process{};  ///< of a program that runs here with these settings

    Check check(std::string_view name) const { return {listener, name}; }
    /// Says so if the unit runs.
    bool is_using_devices(const Check& check) const;
};

// Each throws what the reader of its settings refuses.
void examine_locomotive(const Patient& patient);
void examine_trackside(const Patient& patient);
void examine_gateway(const Patient& patient);
void examine_dispatcher(const Patient& patient);

// computer.cpp
/// One that the unit makes if it is absent.
void check_folder(const Patient& patient, const Path& folder);
/// One that the unit makes if it is absent, but not its folder.
void check_written_file(const Patient& patient, const Path& file);
void check_port(const Patient& patient, std::string_view use, const std::string& address, std::uint16_t port);

// papers.cpp
/// The line that is in force: the installed one, or a later revision in the folder `received`.
std::optional<Line> check_line(const Patient& patient, const Path& installed, const Path& received = {});
void check_signing_key(const Patient& patient, const Path& file, const std::optional<Line>& line,
                       const std::string& unit, Role role);
/// A gateway's name is not known beforehand, and is given as empty. `kept` is the program's own copy of the
/// revocation list. Returns what is revoked, or nothing if the credentials cannot be used at all.
std::optional<link::Serials> check_credentials(const Patient& patient, const link::Credentials& files,
                                               const link::Identity& expected, const Path& kept);
/// One for browsers, which may come from any authority.
void check_page_certificate(const Check& check, const Path& certificate, const Path& key);

// routes.cpp
/// The credentials, and then each route.
void check_link(const Patient& patient, const link::ClientSettings& settings, const link::Identity& expected,
                const Path& received);

}  // namespace railward::doctor
