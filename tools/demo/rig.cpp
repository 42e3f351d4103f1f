#include "tools/demo/rig.hpp"

#include <ranges>

#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "gateway/program/settings.hpp"
#include "locomotive/program/settings.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/authority/authority.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/simulator/relays/standard_wiring.hpp"
#include "trackside/program/settings_file.hpp"

namespace railward::demo {
namespace {

using Path = std::filesystem::path;

constexpr Seconds start_patience = 60_s;
constexpr const char* line_file = "line.json";
constexpr const char* train_file = "train.json";

std::uint16_t port_of(const std::string& address) {
    return static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
}

std::string last_line(std::string text) {
    text.erase(text.find_last_not_of('\n') + 1);
    return text.substr(text.rfind('\n') + 1);
}

}  // namespace

/// Throw-away keys and their authority, in a folder that goes with them.
class Rig::Keys {
public:
    explicit Keys(Path folder) : folder_(std::move(folder)) { authority::create(folder_, "Railward demo"); }
    Keys(const Keys&) = delete;
    Keys& operator=(const Keys&) = delete;
    ~Keys() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    Path signing_key(const Unit& unit) const { return folder_ / (unit.id + ".key"); }

    LineData enrol(LineData line) const {
        for (Unit& unit : line.units) {
            const auto key = crypto::SigningKey::generate();
            key.write(signing_key(unit));
            unit.key = key.public_key();
        }
        return line;
    }

    link::Credentials certify(const authority::Application& application) const {
        return authority::issue(folder_, application, folder_);
    }

    link::ClientSettings admit(const link::Identity& identity, std::uint16_t gateway_port) const {
        return {.port = gateway_port, .credentials = certify({identity})};
    }

private:
    Path folder_;
};

Rig::Rig(const Trial& trial, Places places) : places_(std::move(places)) {
    const Keys keys{places_.folder / "keys"};
    write_line_file(places_.folder / line_file, line_.emplace(keys.enrol(trial.line)));

    world_.emplace(*line_, trial.train, simulator::Random{1});
    for (const Trial::Post& post : trial.signals) {
        world_->show(post.signal, {post.signal == trial.signal ? Aspect::stop : Aspect::clear});
    }
    for (const auto& [point, side] : trial.points) {
        world_->lay(point, lying(side));
    }

    start_gateway(keys);
    start_trackside(keys);
    start_dispatcher(keys);
    start_locomotive(keys, trial.train.unit);
}

Rig::~Rig() {
    // The last to close the trip log leaves it as one file, and only the unit may write to it.
    trip_.reset();
    for (auto& [program, child] : std::views::reverse(programs_)) {
        child.stop();
    }
}

Path Rig::settings_file(Program program) const {
    return places_.folder / fmt::format("{}.json", name_of(program));
}

std::uint16_t Rig::cab_port() const {
    return port_of(cab_url_);
}

std::vector<recorder::Event> Rig::new_events() {
    std::vector<recorder::Event> events = trip_->new_events();
    for (recorder::Event& event : events) {
        event.at -= simulator::run_in;
    }
    return events;
}

std::optional<std::string> Rig::failure() {
    for (auto& [program, child] : programs_) {
        if (!child.running()) {
            return describe_failure(program);
        }
    }
    return std::nullopt;
}

void Rig::start_gateway(const Keys& keys) {
    const gateway::ProgramSettings settings{
        {.credentials = keys.certify({{"gateway", link::Role::gateway}, {simulator::loopback}})},
        "archive.sqlite",
        {line_file}};
    write_file(settings_file(Program::gateway), to_json(settings).pretty());
    gateway_port_ = port_of(start(Program::gateway, "listening"));
}

void Rig::start_trackside(const Keys& keys) {
    trackside::write_settings_file(
        settings_file(Program::trackside),
        {line_file, keys.signing_key((*line_)[Trial::trackside]), world_->trackside_module(Trial::trackside),
         keys.admit({(*line_)[Trial::trackside].id, link::Role::trackside}, gateway_port_),
         simulator::standard_wiring(*line_, Trial::trackside)});
    start(Program::trackside, "unit");
}

void Rig::start_dispatcher(const Keys& keys) {
    const Unit& unit = (*line_)[Trial::dispatcher];
    dispatch::write_settings_file(settings_file(Program::dispatcher),
                                  {unit.id, line_file, keys.signing_key(unit), "orders.json",
                                   keys.admit({unit.id, link::Role::dispatcher}, gateway_port_)});
    start(Program::dispatcher, "dispatcher");
}

void Rig::start_locomotive(const Keys& keys, const locomotive::UnitSettings& unit) {
    const locomotive::ProgramSettings settings{
        .unit = unit.id,
        .line = line_file,
        .train = train_file,
        .signing_key = keys.signing_key((*line_)[Trial::locomotive]),
        .gateway = keys.admit({unit.id, link::Role::train}, gateway_port_),
        .gnss = gnss_port::TcpStream{simulator::loopback, world_->nmea_port()},
        .io_module = world_->locomotive_module(),
        .cab_page = {.port = places_.cab_port},
        .installation = unit.installation,
        .supervision = unit.supervision,
        .trip_folder = places_.folder};
    write_file(places_.folder / train_file, to_json(unit.train).pretty());
    write_file(settings_file(Program::locomotive), to_json(settings).pretty());
    cab_url_ = start(Program::locomotive, "cab page");
    trip_log_ = announced(Program::locomotive, "trip log");
    trip_.emplace(trip_log_);
}

std::string Rig::start(Program program, std::string_view label) {
    Path file = places_.programs / fmt::format("railward-{}", name_of(program));
    std::vector<std::string> arguments{settings_file(program).string()};
    if (program == Program::dispatcher) {
        file = places_.programs / "railward";
        arguments.insert(arguments.begin(), {"restrict", "serve", "--settings"});
    }
    programs_.try_emplace(program, file, arguments, messages_file(program));
    return announced(program, label);
}

std::string Rig::announced(Program program, std::string_view label) {
    std::optional<std::string> value = programs_.at(program).announced(label, start_patience);
    if (!value) {
        throw std::runtime_error{describe_failure(program)};
    }
    return std::move(*value);
}

std::string Rig::describe_failure(Program program) {
    const std::optional<int> status = programs_.at(program).wait(1_s);
    const std::string said = last_line(read_file(messages_file(program), 64 * mebibyte));
    return fmt::format("the {} program {}; see {}{}", name_of(program),
                       status ? fmt::format("has ended with status {}", *status) : "does not start",
                       messages_file(program).string(), said.empty() ? "" : ", which ends:\n  " + said);
}

Path Rig::messages_file(Program program) const {
    return places_.folder / fmt::format("{}.log", name_of(program));
}

}  // namespace railward::demo
