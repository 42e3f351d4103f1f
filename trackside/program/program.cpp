#include "trackside/program/program.hpp"

#include <algorithm>
#include <future>
#include <iterator>
#include <set>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/distribution/updater.hpp"
#include "common/link/client.hpp"
#include "common/log/log.hpp"
#include "common/service/watchdog.hpp"
#include "common/stop/stop_signal.hpp"
#include "trackside/aspects/lamp_failure.hpp"
#include "trackside/field/field_inputs.hpp"
#include "trackside/program/settings_file.hpp"
#include "trackside/program/watches.hpp"

namespace railward::trackside {
namespace {

constexpr Seconds scan_period = 0.01_s;

/// Names the settings file in whatever `make` refuses.
template <class Make>
auto as_set_in(const std::filesystem::path& file, Make make) {
    try {
        return make();
    } catch (const InputError& error) {
        refuse("{}: {}", file.string(), error.what());
    }
}

UnitIndex enrolled(const Line& line, const std::string& id, const crypto::SigningKey& key) {
    telegram::check_enrolled(line, id, Role::trackside, key.public_key());
    return *line.find_unit(id);
}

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

/// All that a unit makes anew for each revision of the line data. Its watches, its link and its I/O go on.
struct Revision {
    release::LineStore lines;
    std::optional<TracksideUnit> unit{};
    std::optional<distribution::Updater> updater{};
};

class Program {
public:
    Program(const std::filesystem::path& file, const ProgramSettings& settings)
        : file_(file), settings_(settings), key_(crypto::SigningKey::read(settings.key)),
          revision_(new Revision{{settings.line, settings.records_folder / release::received_folder}}),
          gateway_(settings.gateway) {
        if (gateway_.identity().name != settings.unit.id) {
            refuse("{}: gateway.certificate names {}; issue one to {} with `railward keys issue`",
                   file.string(), gateway_.identity().name, settings.unit.id);
        }
        revision_->lines.start([&](const Line& line) {
            watches_.emplace(settings, line, as_set_in(file, [&] { return enrolled(line, settings.unit.id, key_); }));
            revision_->unit = as_set_in(file, [&] { return unit_for(line); });
        });
        logged_ = unit().state();
        field_.reset(new FieldInputs{as_set_in(file, [&] { return field_for(settings, *watches_); })});
        watches_->begin_uploads(gateway_);
        watchdog_.watch("the link's thread", std::bind_front(&link::Client::post, &gateway_));
        start_updater(*revision_);
    }

    /// Reads the contacts once, and then serves the gateway until it is time to read them again.
    void scan() {
        const Instant began = steady_now();
        const std::int64_t utc_ms = wall_clock_ms();
        const auto [contacts, unknown, registers] = field_.read(began);
        Findings findings = watches_.scan({began, utc_ms, contacts, registers}, unknown);
        restrict_unknown(line_, wiring_, unknown, findings);
        if (std::optional<Bytes> telegram = unit_.step(began, contacts, findings)) {
            gateway_.send(std::move(*telegram));
            log_changes();
        }
        field_.catch_up(unit_.settles_at().has_value());
        watchdog_.feed(began);
        const Instant next = std::min(began + scan_period, unit_.settles_at().value_or(began + scan_period));
        while (const auto event = gateway_.take(std::max(0_s, next - steady_now()))) {
            attend_to(*event);
            if (steady_now() >= next) {
                break;  // challenges must never keep the unit from its contacts
            }
        }
    }

    void finish() { watches_.finish(wall_clock_ms()); }

private:
    void attend_to(const link::Client::Event& event) {
        if (updater_->attend_to(event)) {
            return;
        }
        watches_.attend_to(event);
        if (event.kind == link::Client::Event::Kind::connected) {
            unit_.reconnected();
        } else if (std::optional<Bytes> answer = unit_.receive(steady_now(), event.message)) {
            gateway_.send(std::move(*answer));
        }
    }

    void log_changes() {
        const TracksideState& state = unit_.state();
        const Charge& charge = line_.charge(index_);
        for (std::size_t i = 0; i < state.signals.size(); ++i) {
            const auto& [aspect, speed] = state.signals[i];
            if (state.signals[i] != logged_.signals[i]) {
                log::info("signal {}: {}{}", line_[charge.signals[i]].id, name_of(aspect),
                          speed ? fmt::format(" at {:.0f} km/h", to_kmh(*speed)) : "");
            }
        }
        for (std::size_t i = 0; i < state.points.size(); ++i) {
            if (state.points[i] != logged_.points[i]) {
                log::info("point {}: {}", line_[charge.points[i]].id, name_of(state.points[i]));
            }
        }
        for (std::size_t i = 0; i < state.crossings.size(); ++i) {
            if (state.crossings[i] != logged_.crossings[i]) {
                log::info("crossing {}: {}", line_[charge.crossings[i]].id, name_of(state.crossings[i]));
            }
        }
        logged_ = state;
    }

    const Line& line_;
    crypto::SigningKey key_;
    UnitIndex index_;
    link::Client gateway_;
    Watches watches_;
    TracksideUnit unit_;
    UnitSettings wiring_;
    FieldInputs field_;
    TracksideState logged_;
    service::Watchdog watchdog_;
    std::optional<distribution::Updater> updater_;
};

}  // namespace

void run(const std::filesystem::path& settings_file) {
    stop::catch_signals();
    const ProgramSettings settings = read_settings_file(settings_file);
    warn_of_unsafe_tables(settings_file, settings.unit);
    do {
        release::LineStore lines{settings.line, settings.records_folder / release::received_folder};
        std::optional<Program> program;
        lines.start([&](const Line& line) { program.emplace(settings_file, settings, lines, line); });
        log::announce("unit", settings.unit.id);
        while (!stop::requested() && !program->is_superseded()) {
            program->scan();
        }
        program->finish();
    } while (!stop::requested());
}

}  // namespace railward::trackside
