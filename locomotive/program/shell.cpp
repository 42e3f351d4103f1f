#include "locomotive/program/shell.hpp"

#include <algorithm>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/distribution/updater.hpp"
#include "common/link/client.hpp"
#include "common/log/log.hpp"
#include "common/service/watchdog.hpp"
#include "common/stop/stop_signal.hpp"
#include "common/telegram/messages.hpp"
#include "common/telegram/sender.hpp"
#include "common/upload/courier.hpp"
#include "locomotive/cab/cab_server.hpp"
#include "locomotive/gnss_port/listener.hpp"
#include "locomotive/program/bearers.hpp"
#include "locomotive/program/io_module.hpp"
#include "locomotive/program/line_change.hpp"
#include "locomotive/recorder/recorder.hpp"
#include "locomotive/recorder/trip_folder.hpp"
#include "locomotive/sensors/step_filter.hpp"
#include "locomotive/train/train_file.hpp"
#include "locomotive/unit/exchange.hpp"

namespace railward::locomotive {
namespace {

constexpr Seconds cycle_period = 0.1_s;
/// How long a unit that is ending waits for the archive to take the end of its trip.
constexpr Seconds last_upload_time = 1.5_s;

/// Such as "20261221T044602Z-M62-1093-5f3a9c01.sqlite". The epoch keeps it unique if the clock starts from
/// the same time at each power-up.
std::string trip_file_name(std::string unit, telegram::Epoch epoch) {
    std::string time = to_iso8601(from_unix_ms(wall_clock_ms()));
    time.erase(time.find_first_of(".Z"));
    std::erase_if(time, [](char letter) { return letter == '-' || letter == ':'; });
    std::ranges::replace(unit, '/', '_');
    return fmt::format("{}Z-{}-{:08x}.sqlite", time, unit, static_cast<std::uint32_t>(epoch));
}

/// With the wrong key or certificate the unit would run, but no other train would ever see it.
void check_identity(const ProgramSettings& settings, const Line& line, const crypto::SigningKey& key,
                    const link::Identity& certified) {
    if (certified != link::Identity{settings.unit, link::Role::train}) {
        refuse("{}: is for {} {}; issue a certificate for train {}",
               settings.gateway.credentials.certificate.string(), name_of(certified.role), certified.name,
               settings.unit);
    }
    const auto unit = line.find_unit(settings.unit);
    if (!unit || !line[*unit].key) {
        log::warning("{} has no key for {}, so other trains will not believe its reports",
                     settings.line.string(), settings.unit);
    } else if (line[*unit].key != key.public_key()) {
        refuse("{}: is not the key that {} lists for {}; put its public key in the line's units table",
               settings.signing_key.string(), settings.line.string(), settings.unit);
    }
}

/// The unit's logic, and all that joins it to the world.
class Shell {
public:
    Shell(const ProgramSettings& settings, const release::LineStore& lines, const Line& line,
          const Handover& handover)
        : line_(line),
          map_(line_),
          key_(crypto::SigningKey::read(settings.signing_key)),
          unit_settings_{settings.unit,        handover.train,     settings.installation,
                         settings.supervision, settings.age_limit, settings.report_period},
          unit_(map_, unit_settings_,
                {telegram::fingerprint(line_), key_, verifier_, epoch_, crypto::random_secret()}),
          bearers_(settings.gateway, settings.age_limit),
          gateway_(bearers_.link()),
          cab_(settings.cab_page, line_),
          driver_(handover.driver) {
        check_identity(settings, line_, key_, gateway_.identity());
        const auto check_fit = [this](const Line& next) {
            telegram::check_enrolled(next, unit_settings_.id, Role::train, key_.public_key());
        };
        updater_.emplace(gateway_, settings.gateway, lines, line_,
                         distribution::Terms{upload::Manners::give_way, check_fit});
        handover.repeat_orders(steady_now(), line_, unit_, exchange_);
        for (const Bytes& orders : handover.orders) {
            change_.hear(orders, nullptr);
        }
        const std::filesystem::path trip = settings.trip_folder / trip_file_name(settings.unit, epoch_);
        recorder_.emplace(
            trip,
            recorder::Trip{settings.unit, wall_clock_ms(), recorder::Pace::live, driver_,
                           recorder::Provenance{&key_, key_.public_key(), epoch_, unit_settings_}},
            line_);
        trips_.emplace(trip, settings.unit, static_cast<std::uintmax_t>(settings.trip_folder_limit_mb * 1e6));
        start_courier();
        gnss_.emplace(settings.gnss);
        const auto& wheel = settings.installation.wheel;
        module_.emplace(settings.io_module, wheel ? wheel->timing_error : Seconds::infinite(),
                        settings.wiring);
        watchdog_.watch("the link's thread", std::bind_front(&link::Client::post, &gateway_));
        log::announce("cab page", cab_.url());
        log::announce("trip log", trip.string());
    }

    /// Until a stop is requested, or another revision of the line data can be taken up.
    Handover run() {
        for (Instant due = steady_now(); !stop::requested() && !change_.is_due(waiting_.get());) {
            waiting_ = updater_->waiting();
            step(read_inputs());
            feed_watchdog();
            // Cycles that were missed are not made up for.
            due = std::max(due + cycle_period, steady_now());
            do {
                if (hear_gateway(due)) {
                    step({.contacts = contacts_});
                }
            } while (steady_now() < due);
        }
        module_.reset();
        updater_.reset();
        // A log that is being read cannot be closed into one plain file.
        courier_.reset();
        recorder_->finish();
        upload_the_end();
        return {unit_.train(), driver_, change_.orders()};
    }

private:
    /// A restart opens the EPV circuit, whereas a train without its link is stopped at the next signal.
    void feed_watchdog() {
        if (unit_.estimate().motion.standstill) {
            watchdog_.feed(steady_now());
        } else {
            watchdog_.feed_for_cycle_alone(steady_now());
        }
    }

    void start_courier() {
        courier_.emplace(*trips_, upload::Manners::give_way,
                         [this](Bytes message) { return gateway_.send(std::move(message)); });
    }

    /// What is left goes at the unit's next start.
    void upload_the_end() {
        const Instant give_up = steady_now() + last_upload_time;
        start_courier();
        while (gateway_.connected() && !trips_->is_all_archived() && steady_now() < give_up) {
            if (const auto event = gateway_.take(0.02_s)) {
                courier_->receive(event->message);
            }
        }
    }

    Inputs read_inputs() {
        const std::optional<IoModule::Reading> reading = module_->read();
        contacts_ = reading ? std::optional{reading->contacts} : std::nullopt;
        Inputs inputs{.fix = gnss_time_.mend(gnss_->take()),
                      .wheel = reading ? reading->wheel : std::nullopt,
                      .contacts = contacts_};
        if (std::optional<cab::DriverInput> asked = cab_.take()) {
            inputs.request = asked->request;
            inputs.train = std::move(asked->train);
            driver_ = asked->driver.value_or(driver_);
        }
        return inputs;
    }

    /// Waits for messages until `due`. Returns early, with true, once it has taken news and no more is
    /// waiting.
    bool hear_gateway(Instant due) {
        // Lets a unit whose cycles overrun catch up with the gateway, and yet no flood keep a cycle from
        // running.
        const Instant give_up = std::max(due, steady_now() + 0.01_s);
        bool news = false;
        while (steady_now() < give_up) {
            auto event = gateway_.take(news ? 0_s : due - steady_now());
            if (!event) {
                break;
            }
            // The link may allow more than any telegram has, and than a block of the trip log holds.
            if (event->message.size() > telegram::largest_message || updater_->attend_to(*event)) {
                continue;
            }
            if (event->kind == link::Client::Event::Kind::connected) {
                bearers_.connected(steady_now(), event->route, unit_, exchange_);
                courier_->reconnected();
            } else if (event->kind == link::Client::Event::Kind::message &&
                       !courier_->receive(event->message)) {
                const Instant now = steady_now();
                news |= unit_.receive(now, event->message);
                change_.hear(event->message, waiting_.get());
                exchange_.arrivals.push_back({now, std::move(event->message)});
            }
        }
        return news;
    }

    void step(const Inputs& inputs) {
        const Instant now = steady_now();
        const supervision::Status& status = unit_.step(now, inputs);
        module_->write(status.coils);
        change_.observe(now, status, unit_.estimate(), inputs.contacts);

        exchange_.inputs = inputs;
        exchange_.transmitted = steady_now();
        exchange_.sent = unit_.transmit(exchange_.transmitted);
        for (const Bytes& message : exchange_.sent) {
            gateway_.send(message);
        }
        const cab::Health health{
            .link_up = gateway_.connected(),
            .recorder_fault = recorder_->fault(),
            .certificate_days = updater_->certificate_days(),
            .waiting_revision = waiting_ ? std::optional{waiting_->revision} : std::nullopt,
            .bearer = bearers_.name()};
        recorder_->record({now, status, unit_.estimate(), unit_.train(), inputs.contacts, inputs.request,
                           health.link_up, driver_, &unit_, &exchange_, health.bearer,
                           health.certificate_days, health.waiting_revision});
        exchange_.arrivals.clear();
        cab_.show({status, unit_.estimate(), unit_.train(), health, driver_});
    }

    const Line& line_;
    position::TrackMap map_;
    crypto::SigningKey key_;
    crypto::Ed25519Verifier verifier_;
    telegram::Epoch epoch_{crypto::random_number()};
    UnitSettings unit_settings_;
    LocomotiveUnit unit_;
    Bearers bearers_;
    link::Client gateway_;
    cab::CabServer cab_;
    std::string driver_;
    Exchange exchange_;
    sensors::StepFilter gnss_time_;
    service::Watchdog watchdog_;
    LineChange change_{line_, verifier_};
    std::shared_ptr<const distribution::Waiting> waiting_;
    // Begun only once the settings have proved sound. The module is last so that the EPV drops first.
    std::optional<distribution::Updater> updater_;
    std::optional<recorder::Recorder> recorder_;
    std::optional<recorder::TripFolder> trips_;
    std::optional<upload::Courier> courier_;
    std::optional<gnss_port::Listener> gnss_;
    std::optional<IoModule> module_;
    std::optional<supervision::CabContacts> contacts_;
};

}  // namespace

void protect(const ProgramSettings& settings) {
    stop::catch_signals();
    Handover handover{read_train_file(settings.train), settings.driver_id};
    check_equipment(settings, handover.train);
    do {
        release::LineStore lines{settings.line, settings.trip_folder / release::received_folder};
        std::optional<Shell> shell;
        lines.start([&](const Line& line) { shell.emplace(settings, lines, line, handover); });
        handover = shell->run();
    } while (!stop::requested());
}

}  // namespace railward::locomotive
