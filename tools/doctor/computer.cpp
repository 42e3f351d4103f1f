#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <memory>

#include "common/base/descriptor.hpp"
#include "tools/doctor/checks.hpp"

namespace railward::doctor {
namespace {

constexpr std::uintmax_t little_room = 100'000'000;

/// `there` exists, and is `wanted` or a folder above it.
void check_writable(const Patient& patient, const Path& wanted, const Path& there) {
    const Check check = patient.check("folder");
    std::error_code unknown;
    if (!is_directory(there, unknown)) {
        check.say(Verdict::fault, "{}: {} is no folder; make it one, or name another", wanted.string(),
                  there.string());
    } else if (access(there.c_str(), W_OK | X_OK) != 0) {
        check.say(Verdict::fault,
                  "{}: {} cannot be written ({}); give it to the unit's user, or name another",
                  wanted.string(), there.string(), std::strerror(errno));
    } else if (const std::uintmax_t room = space(there, unknown).available; room < little_room) {
        check.say(Verdict::warning, "{}: its disk has only {} MB free; make room", wanted.string(),
                  room / 1'000'000);
    } else {
        check.say(Verdict::ok, "{} can be written, with {} MB free", wanted.string(), room / 1'000'000);
    }
}

/// Returns why it cannot, or nothing. It never listens, so nobody can connect.
std::string try_binding(const std::string& address, std::uint16_t port) {
    const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_PASSIVE, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), &hints, &found) != 0) {
        return "it is no IP address";
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> place{found, freeaddrinfo};
    const Descriptor trial{socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    const int yes = 1;
    setsockopt(trial.number(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    return bind(trial.number(), place->ai_addr, place->ai_addrlen) == 0 ? "" : std::strerror(errno);
}

}  // namespace

void check_folder(const Patient& patient, const Path& folder) {
    Path there = absolute(folder.empty() ? Path{"."} : folder);
    for (std::error_code unknown; !exists(there, unknown) && there.has_relative_path();) {
        there = there.parent_path();
    }
    check_writable(patient, folder, there);
}

void check_written_file(const Patient& patient, const Path& file) {
    if (std::error_code unknown; exists(file, unknown) && access(file.c_str(), R_OK | W_OK) != 0) {
        patient.check("folder").say(Verdict::fault, "{}: cannot be written ({}); give it to the unit's user",
                                    file.string(), std::strerror(errno));
    } else {
        check_writable(patient, file, absolute(file).parent_path());
    }
}

void check_port(const Patient& patient, std::string_view use, const std::string& address,
                std::uint16_t port) {
    const Check check = patient.check("port");
    if (patient.process) {
        check.say(Verdict::skipped, "{}: left to the program, which runs as process {}", use,
                  *patient.process);
    } else if (const std::string trouble = try_binding(address, port); trouble.empty()) {
        check.say(Verdict::ok, "{}: {} port {} is free", use, address, port);
    } else {
        check.say(Verdict::fault,
                  "{}: cannot listen on {} port {} ({}); give an IP address of this computer and a free port",
                  use, address, port, trouble);
    }
}

}  // namespace railward::doctor
