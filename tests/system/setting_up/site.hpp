#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <list>
#include <string>
#include <vector>

#include "common/io/modbus_client.hpp"
#include "common/line/line.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/listener/listener.hpp"

namespace railward::test {

/// Replaces the first `before` in a file, as with an editor.
void edit(const std::filesystem::path& file, std::string_view before, std::string_view after);
std::string text_of(const std::filesystem::path& file);

/// What `railward doctor` found, each as "verdict check: text".
struct Diagnosis {
    int status = -1;
    std::vector<std::string> findings;

    std::vector<std::string> faults() const;
};
Diagnosis doctor(const std::filesystem::path& settings);

/// An engineer's work on a line: `railward init`, the filling in, and the programs that are started.
class Site {
public:
    /// By default the trial line, with the locomotive M62.
    explicit Site(const std::filesystem::path& line = source_file("examples/trial/line.json"),
                  const std::vector<std::string>& options = {});

    std::filesystem::path operator/(std::string_view name) const { return scratch_ / "site" / name; }
    std::filesystem::path settings(std::string_view kit) const { return *this / kit / "settings.json"; }
    std::uint16_t gateway_port() const { return port_; }
    Line line() const;

    /// Eleven inputs for each signal and three for each point, as in the simulator's relay rooms.
    void fill_in_trackside(std::string_view kit, const io::ModbusSettings& module) const;
    /// `gnss` is the members of that object.
    void fill_in_locomotive(const io::ModbusSettings& module, std::string_view gnss) const;

    /// Starts a kit's program, and waits until it announces `label`.
    process::Child& start(std::string_view kit, std::string_view label, std::string* announced = nullptr);
    std::string log(std::string_view kit) const;
    bool comes_to_log(std::string_view kit, std::string_view words) const;

private:
    ScratchFolder scratch_;
    std::uint16_t port_ = simulator::Listener{}.port();
    std::list<process::Child> programs_;
};

inline constexpr std::string_view locomotive_kit = "locomotive/M62";

}  // namespace railward::test
