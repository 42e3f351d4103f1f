#include "trackside/program/program.hpp"

#include <algorithm>
#include <set>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/log/log.hpp"
#include "common/stop/stop_signal.hpp"
#include "trackside/aspects/lamp_failure.hpp"
#include "trackside/program/settings_file.hpp"
#include "trackside/unit/trackside_unit.hpp"

namespace railward::trackside {
namespace {

constexpr Seconds scan_period = 0.01_s;

TracksideUnit commission(const std::filesystem::path& file, const UnitSettings& settings, const Line& line,
                         const crypto::SigningKey& key) {
    try {
        telegram::check_enrolled(line, settings.id, Role::trackside, key.public_key());
        return {line, telegram::fingerprint(line), settings, key, telegram::Epoch{crypto::random_number()}};
    } catch (const InputError& error) {
        refuse("{}: {}", file.string(), error.what());
    }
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
        : line_(read_line_file(settings.line)),
          key_(crypto::SigningKey::read(settings.key)),
          unit_(commission(file, settings.unit, line_, key_)),
          charge_(line_.charge(*line_.find_unit(settings.unit.id))),
          wired_(wired_inputs(settings.unit)),
          module_(settings.io),
          gateway_(settings.gateway),
          logged_(unit_.state()) {
        if (gateway_.identity().name != settings.unit.id) {
            refuse("{}: gateway.certificate names {}; issue one to {} with `railward keys issue`",
                   file.string(), gateway_.identity().name, settings.unit.id);
        }
    }

    /// Reads the contacts once, and then serves the gateway until it is time to read them again.
    void scan() {
        const Instant began = steady_now();
        if (std::optional<Bytes> telegram = unit_.step(began, read_contacts())) {
            gateway_.send(std::move(*telegram));
            log_changes();
        }
        const Instant next = std::min(began + scan_period, unit_.settles_at().value_or(began + scan_period));
        while (const auto event = gateway_.take(std::max(0_s, next - steady_now()))) {
            attend_to(*event);
            if (steady_now() >= next) {
                break;  // challenges must never keep the unit from its contacts
            }
        }
    }

private:
    Contacts read_contacts() {
        std::optional<Contacts> contacts = module_.read_inputs(wired_.first, wired_.end - wired_.first);
        if (contacts.has_value() != was_readable_) {
            was_readable_ = contacts.has_value();
            if (contacts) {
                log::info("the I/O module answers");
            } else {
                log::error("{}; reporting Stop and no end position until it answers", module_.fault());
            }
        }
        if (!contacts) {
            return {};
        }
        contacts->insert(contacts->begin(), wired_.first, false);
        return std::move(*contacts);
    }

    void attend_to(const link::Client::Event& event) {
        if (event.kind == link::Client::Event::Kind::connected) {
            unit_.reconnected();
        } else if (std::optional<Bytes> answer = unit_.receive(steady_now(), event.message)) {
            gateway_.send(std::move(*answer));
        }
    }

    void log_changes() {
        const TracksideState& state = unit_.state();
        for (std::size_t i = 0; i < state.signals.size(); ++i) {
            const auto& [aspect, speed] = state.signals[i];
            if (state.signals[i] != logged_.signals[i]) {
                log::info("signal {}: {}{}", line_[charge_.signals[i]].id, name_of(aspect),
                          speed ? fmt::format(" at {:.0f} km/h", to_kmh(*speed)) : "");
            }
        }
        for (std::size_t i = 0; i < state.points.size(); ++i) {
            if (state.points[i] != logged_.points[i]) {
                log::info("point {}: {}", line_[charge_.points[i]].id, name_of(state.points[i]));
            }
        }
        logged_ = state;
    }

    Line line_;
    crypto::SigningKey key_;
    TracksideUnit unit_;
    Charge charge_;
    InputRange wired_;
    io::ModbusClient module_;
    link::Client gateway_;
    TracksideState logged_;
    std::optional<bool> was_readable_;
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
}

}  // namespace railward::trackside
