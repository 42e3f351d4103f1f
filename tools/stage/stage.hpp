#pragma once

#include <filesystem>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/line/line.hpp"
#include "common/link/settings.hpp"
#include "tools/process/child.hpp"

// What every demo needs around its simulated world.
namespace railward::demo {

/// The folder of the running program, where the other programs lie too.
std::filesystem::path programs_folder();
/// A new `railward-demo-*` among the temporary files, which only its owner can enter.
std::filesystem::path new_folder();

/// How to enter a demo's depot.
struct DepotAccess {
    std::string url;  ///< ends in a slash
    std::string user;
    std::string password;
};

inline constexpr std::string_view certificate_hint =
    "The depot's certificate was made for this demo, so your browser will ask whether to trust it.";

/// Three lines for the terminal. `view` follows the depot's address, such as "#/trips/7".
std::string invitation(const DepotAccess& depot, std::string_view view = "");

/// A line whose units have throw-away keys, a real gateway with its depot, and the programs that a demo adds.
/// They end with the stage, the last one first, or with the thread that started them.
///
///     Stage stage{line};
///     stage.open_depot();
///     // Write the unit's settings from line_file(), signing_key() and admit(), and then:
///     stage.start("trackside", "railward-trackside", {settings});
///     stage.announced("trackside", "unit");
///     stage.forget_keys();
class Stage {
public:
    struct Places {
        std::filesystem::path programs;
        std::filesystem::path
            folder;  ///< gets the line, the archive, and the programs' settings and messages
    };

    Stage(LineData line, Places places);
    explicit Stage(LineData line) : Stage(std::move(line), {programs_folder(), new_folder()}) {}
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage();

    /// With its units' new public keys.
    const Line& line() const { return *line_; }
    const std::filesystem::path& folder() const { return places_.folder; }
    std::filesystem::path line_file() const { return folder() / "line.json"; }
    std::filesystem::path archive_file() const { return folder() / "archive.sqlite"; }
    /// Where a program's settings belong.
    std::filesystem::path settings_file(std::string_view name) const;

    /// Starts the program "gateway", which also gets `other_lines`, with one user and a random password.
    void open_depot(const std::vector<std::filesystem::path>& other_lines = {});
    const DepotAccess& depot() const { return depot_; }

    /// For a gateway on 127.0.0.1 that the caller runs. Its key is forgotten with the others, unless it is
    /// put `into` another folder.
    link::Credentials certify_gateway(const std::string& name, const std::filesystem::path& into = {}) const;
    /// Has the last word on what `admit` tells a unit.
    using Routing = std::function<void(const link::Identity& unit, link::ClientSettings& settings)>;
    void route_units(Routing routing) { routing_ = std::move(routing); }

    std::filesystem::path signing_key(std::string_view unit) const;
    /// Certifies one of the line's units, once, and tells it how to reach the open gateway.
    link::ClientSettings admit(std::string_view unit) const;
    /// Deletes every private key. Call it once the programs have read theirs.
    void forget_keys();

    /// `program` is a file among the programs. Its messages go to `name`.log.
    process::Child& start(const std::string& name, std::string_view program,
                          const std::vector<std::string>& arguments);
    /// Waits for what the program announces under `label`. Throws if it never does.
    std::string announced(std::string_view name, std::string_view label);
    process::Child& operator[](std::string_view name);
    /// For a person, if a program has ended.
    std::optional<std::string> failure();
    /// Ends them in order now, for a demo whose world must outlast them.
    void stop_programs();

private:
    class Keys;
    struct Player {
        Player(std::string its_name, const std::filesystem::path& program,
               const std::vector<std::string>& arguments, const std::filesystem::path& messages)
            : name(std::move(its_name)), child(program, arguments, messages) {}

        std::string name;
        process::Child child;
    };

    std::string describe_failure(std::string_view name);
    std::filesystem::path messages_file(std::string_view name) const;

    Places places_;
    std::unique_ptr<Keys> keys_;
    std::optional<Line> line_;
    std::list<Player> players_;
    std::uint16_t gateway_port_ = 0;
    DepotAccess depot_;
    Routing routing_;
};

/// The number at the end of "127.0.0.1:8443" or "http://127.0.0.1:8080/".
std::uint16_t port_of(const std::string& address);

}  // namespace railward::demo
