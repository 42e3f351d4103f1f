#include "tools/doctor/bystanders.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <vector>

#include "common/base/descriptor.hpp"
#include "common/base/error.hpp"

namespace railward::doctor {
namespace {

using Path = std::filesystem::path;

struct Running {
    int process = 0;
    Path settings;
};

std::optional<Path> settings_of(const Path& process, std::string_view program) {
    std::ifstream words{process / "cmdline"};
    std::string word;
    if (!std::getline(words, word, '\0') || Path{word}.filename() != program) {
        return std::nullopt;
    }
    for (std::error_code unknown; std::getline(words, word, '\0');) {
        if (Path file = process / "cwd" / word; is_regular_file(file, unknown)) {
            return file;
        }
    }
    return std::nullopt;
}

std::vector<Running> running_as(std::string_view program) {
    std::vector<Running> found;
    std::error_code unlisted;
    for (const std::filesystem::directory_entry& entry :
         std::filesystem::directory_iterator{"/proc", unlisted}) {
        const std::string name = entry.path().filename();
        if (name.find_first_not_of("0123456789") != std::string::npos) {
            continue;
        }
        if (std::optional<Path> settings = settings_of(entry, program)) {
            found.push_back({std::stoi(name), std::move(*settings)});
        }
    }
    return found;
}

bool names_device(const Path& settings, const std::string& host, std::uint16_t port) {
    try {
        const json::Field root = json::Field::read(settings);
        return std::ranges::any_of(names("io", "gnss"), [&](std::string_view key) {
            const std::optional<json::Field> device = root.find(key);
            return device && device->text_or("host", "") == host &&
                   device->number_or("port", io::ModbusSettings{}.port, 0, UINT16_MAX) == port;
        });
    } catch (const InputError&) {
        return false;  // such as another user's
    }
}

}  // namespace

std::optional<int> find_process(std::string_view program, const Path& settings) {
    for (const Running& one : running_as(program)) {
        if (std::error_code unknown; equivalent(one.settings, settings, unknown)) {
            return one.process;
        }
    }
    return std::nullopt;
}

// Opening a port takes no byte from it and changes none of its settings.
bool is_taken(const Check& check, const Path& serial_port) {
    const Descriptor port{open(serial_port.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    const bool taken = port.is_open() ? flock(port.number(), LOCK_EX | LOCK_NB) != 0 : errno == EBUSY;
    if (taken) {
        check.say(
            Verdict::warning,
            "{} is in use by another program, and was left alone; stop that one before this unit starts",
            serial_port.string());
    }
    return taken;
}

// It is usual to try an edited copy of the settings while the unit runs on the old ones.
bool is_taken(const Check& check, const std::string& host, std::uint16_t port) {
    for (const std::string_view program : {"railward-locomotive", "railward-trackside"}) {
        for (const Running& one : running_as(program)) {
            if (names_device(one.settings, host, port)) {
                check.say(Verdict::skipped,
                          "{} port {} is left to {}, which runs with other settings as process {}", host,
                          port, program, one.process);
                return true;
            }
        }
    }
    return false;
}

bool is_taken(const Check& check, const io::ModbusSettings& module) {
    return module.serial ? is_taken(check, module.serial->device) : is_taken(check, module.host, module.port);
}

}  // namespace railward::doctor
