#include "trackside/program/program.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/origin.hpp"
#include "common/link/client.hpp"
#include "common/link/own_identity.hpp"
#include "common/log/log.hpp"
#include "common/service/watchdog.hpp"
#include "common/stop/stop_signal.hpp"
#include "trackside/aspects/lamp_failure.hpp"
#include "trackside/field/field_inputs.hpp"
#include "trackside/program/line_follower.hpp"
#include "trackside/program/settings_file.hpp"

namespace railward::trackside {
namespace {

constexpr Seconds scan_period = 0.01_s;

FieldInputs field_for(const ProgramSettings& settings, const Watches& watches) {
    std::vector<Input> in_use = inputs_of(settings.unit);
    std::ranges::copy(watches.inputs(), std::back_inserter(in_use));
    return {settings.io, settings.wiring, in_use, watches.registers()};
}

void warn_of_unsafe_tables(const std::filesystem::path& file, const UnitSettings& settings) {
    std::set<std::string> checked;
    for (const SignalWiring& signal : settings.signals) {
        if (checked.insert(signal.table->name).second) {
            for (const std::string& warning : unsafe_lamp_failures(*signal.table)) {
                log::warning("{}: {}", file.string(), warning);
            }
        }
    }
}

class Program {
public:
    Program(const std::filesystem::path& file, const ProgramSettings& settings)
        : wiring_(settings.unit),
          gateway_(settings.gateway),
          follower_(file, settings, gateway_),
          field_(as_set_in(file, [&] { return field_for(settings, watches()); })),
          logged_(unit().state()) {
        as_set_in(file,
                  [&] { link::expect_identity(gateway_.identity(), {wiring_.id, link::Role::trackside}); });
        watches().begin_uploads(gateway_);
        watchdog_.watch("the link's thread", std::bind_front(&link::Client::post, &gateway_));
    }

    /// Reads the contacts once, and then serves the gateway until it is time to read them again.
    void scan() {
        follower_.step();
        const Instant began = steady_now();
        const std::int64_t utc_ms = wall_clock_ms();
        const auto [contacts, unknown, registers] = field_.read(began);
        Findings findings = watches().scan({began, utc_ms, contacts, registers}, unknown);
        restrict_unknown(follower_.line(), wiring_, unknown, findings);
        if (std::optional<Bytes> telegram = unit().step(began, contacts, findings)) {
            gateway_.send(std::move(*telegram));
            log_changes();
        }
        field_.catch_up(unit().settles_at().has_value());
        watchdog_.feed(began);
        const Instant next = std::min(began + scan_period, unit().settles_at().value_or(began + scan_period));
        while (const auto event = gateway_.take(std::max(0_s, next - steady_now()))) {
            attend_to(*event);
            if (steady_now() >= next) {
                break;  // challenges must never keep the unit from its contacts
            }
        }
    }

    void finish() { watches().finish(wall_clock_ms()); }

private:
    TracksideUnit& unit() { return follower_.unit(); }
    Watches& watches() { return follower_.watches(); }

    void attend_to(const link::Client::Event& event) {
        if (follower_.attend_to(event)) {
            return;
        }
        watches().attend_to(event);
        if (event.kind == link::Client::Event::Kind::connected) {
            unit().reconnected();
        } else if (std::optional<Bytes> answer = unit().receive(steady_now(), event.message)) {
            gateway_.send(std::move(*answer));
        }
    }

    void log_changes() {
        const TracksideState& state = unit().state();
        const Line& line = follower_.line();
        const Charge& charge = line.charge(line.find_unit(wiring_.id).value());
        for (std::size_t i = 0; i < state.signals.size(); ++i) {
            const auto& [aspect, speed] = state.signals[i];
            if (state.signals[i] != logged_.signals[i]) {
                log::info("signal {}: {}{}", line[charge.signals[i]].id, name_of(aspect),
                          speed ? fmt::format(" at {:.0f} km/h", to_kmh(*speed)) : "");
            }
        }
        for (std::size_t i = 0; i < state.points.size(); ++i) {
            if (state.points[i] != logged_.points[i]) {
                log::info("point {}: {}", line[charge.points[i]].id, name_of(state.points[i]));
            }
        }
        for (std::size_t i = 0; i < state.crossings.size(); ++i) {
            if (state.crossings[i] != logged_.crossings[i]) {
                log::info("crossing {}: {}", line[charge.crossings[i]].id, name_of(state.crossings[i]));
            }
        }
        logged_ = state;
    }

    UnitSettings wiring_;
    link::Client gateway_;
    LineFollower follower_;
    FieldInputs field_;
    TracksideState logged_;
    service::Watchdog watchdog_;
};

}  // namespace

void run(const std::filesystem::path& settings_file) {
    stop::catch_signals();
    const ProgramSettings settings = read_settings_file(settings_file);
    warn_of_unsafe_tables(settings_file, settings.unit);
    Program program{settings_file, settings};
    log::announce("unit", settings.unit.id);
    while (!stop::requested()) {
        program.scan();
    }
    program.finish();
}

}  // namespace railward::trackside
