#include "tools/stage/stage.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "gateway/depot/access/users.hpp"
#include "gateway/program/settings.hpp"
#include "tools/authority/authority.hpp"

namespace railward::demo {
namespace {

namespace fs = std::filesystem;

constexpr Seconds start_patience = 60_s;
constexpr const char* this_computer = "127.0.0.1";

std::string last_line(std::string text) {
    text.erase(text.find_last_not_of('\n') + 1);
    return text.substr(text.rfind('\n') + 1);
}

}  // namespace

fs::path programs_folder() {
    return fs::read_symlink("/proc/self/exe").parent_path();
}

fs::path new_folder() {
    std::error_code unusable;
    const fs::path parent = fs::temp_directory_path(unusable);
    std::string name = fs::absolute(parent / "railward-demo-XXXXXX").string();
    if (unusable || mkdtemp(name.data()) == nullptr) {
        refuse("cannot make a temporary folder ({}); set TMPDIR to a folder that you can write to",
               unusable ? unusable.message() : std::strerror(errno));
    }
    return name;
}

std::uint16_t port_of(const std::string& address) {
    return static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
}

std::string invitation(const DepotAccess& depot, std::string_view view) {
    return fmt::format("Depot: {}{}\nUser: {}\nPassword: {}", depot.url, view, depot.user, depot.password);
}

/// Throw-away keys and their authority, in a folder that goes with them.
class Stage::Keys {
public:
    explicit Keys(fs::path folder) : folder_(std::move(folder)) {
        authority::create(folder_, "Railward demo");
    }
    Keys(const Keys&) = delete;
    Keys& operator=(const Keys&) = delete;
    ~Keys() {
        std::error_code ignored;
        fs::remove_all(folder_, ignored);
    }

    fs::path signing_key(std::string_view unit) const {
        // The id may come from anyone's file, and must not lead out of the folder.
        std::string name = fmt::format("{}.key", unit);
        std::ranges::replace(name, '/', '_');
        return folder_ / name;
    }

    LineData enrol(LineData line) const {
        for (Unit& unit : line.units) {
            const auto key = crypto::SigningKey::generate();
            key.write(signing_key(unit.id));
            unit.key = key.public_key();
        }
        return line;
    }

    link::Credentials certify(const authority::Application& application, const fs::path& into = {}) const {
        return authority::issue(folder_, application, into.empty() ? folder_ : into);
    }

private:
    fs::path folder_;
};

Stage::Stage(LineData line, Places places)
    : places_(std::move(places)), keys_(std::make_unique<Keys>(folder() / "keys")) {
    write_line_file(line_file(), line_.emplace(keys_->enrol(std::move(line))));
}

Stage::~Stage() {
    stop_programs();
}

void Stage::stop_programs() {
    while (!players_.empty()) {
        players_.pop_back();
    }
}

fs::path Stage::settings_file(std::string_view name) const {
    return folder() / fmt::format("{}.json", name);
}

void Stage::open_depot(const std::vector<fs::path>& other_lines) {
    gateway::ProgramSettings settings{
        {.credentials = certify_gateway("gateway")}, archive_file().filename(), other_lines};
    settings.lines.push_back(line_file().filename());
    settings.depot = depot::Settings{.users = "users.sqlite"};
    depot_.user = "demo";
    depot_.password = depot::add_user_with_random_password(folder() / settings.depot->users, depot_.user,
                                                           depot::Role::admin);
    write_file(settings_file("gateway"), to_json(settings).pretty());
    start("gateway", "railward-gateway", {settings_file("gateway").string()});
    gateway_port_ = port_of(announced("gateway", "listening"));
    depot_.url = announced("gateway", "depot");
}

link::Credentials Stage::certify_gateway(const std::string& name, const fs::path& into) const {
    return keys_->certify({{name, link::Role::gateway}, {this_computer}}, into);
}

fs::path Stage::signing_key(std::string_view unit) const {
    return keys_->signing_key(unit);
}

link::ClientSettings Stage::admit(std::string_view unit) const {
    const Role role = line()[line().find_unit(unit).value()].role;
    const link::Identity identity{std::string{unit}, from_name<link::Role>(name_of(role)).value()};
    link::ClientSettings settings{.port = gateway_port_, .credentials = keys_->certify({identity})};
    if (routing_) {
        routing_(identity, settings);
    }
    return settings;
}

void Stage::forget_keys() {
    keys_.reset();
}

process::Child& Stage::start(const std::string& name, std::string_view program,
                             const std::vector<std::string>& arguments) {
    return players_.emplace_back(name, places_.programs / program, arguments, messages_file(name)).child;
}

std::string Stage::announced(std::string_view name, std::string_view label) {
    std::optional<std::string> value = (*this)[name].announced(label, start_patience);
    if (!value) {
        throw std::runtime_error{describe_failure(name)};
    }
    return std::move(*value);
}

process::Child& Stage::operator[](std::string_view name) {
    const auto player = std::ranges::find(players_, name, &Player::name);
    if (player == players_.end()) {
        throw std::logic_error{fmt::format("no program called {} was started", name)};
    }
    return player->child;
}

std::optional<std::string> Stage::failure() {
    for (Player& player : players_) {
        if (!player.child.running()) {
            return describe_failure(player.name);
        }
    }
    return std::nullopt;
}

std::string Stage::describe_failure(std::string_view name) {
    const std::optional<int> status = (*this)[name].wait(1_s);
    const std::string said = last_line(read_file(messages_file(name), 64 * mebibyte));
    return fmt::format("the {} program {}; see {}{}", name,
                       status ? fmt::format("has ended with status {}", *status) : "does not start",
                       messages_file(name).string(), said.empty() ? "" : ", which ends:\n  " + said);
}

fs::path Stage::messages_file(std::string_view name) const {
    return folder() / fmt::format("{}.log", name);
}

}  // namespace railward::demo
