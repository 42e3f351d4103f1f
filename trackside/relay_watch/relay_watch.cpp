#include "trackside/relay_watch/relay_watch.hpp"

#include <algorithm>
#include <cctype>
#include <chrono>
#include <future>
#include <utility>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/log/log.hpp"
#include "trackside/relay_watch/latch.hpp"
#include "trackside/relay_watch/listeners.hpp"
#include "trackside/relays/monitor.hpp"

namespace railward::relays {
namespace {

constexpr int watch_version = 1;
constexpr Seconds batch_time = 0.2_s;
constexpr std::size_t events_in_a_record = 4000;
constexpr Seconds saving_period = 600_s;
constexpr Seconds shortest_saving_period = 2_s;
constexpr Seconds counting_period = 60_s;

/// Signals that a wrong relay puts to Stop.
struct Hold {
    SensedIndex relay = 0;
    std::vector<SignalIndex> signals;
    /// A datagram can end an alarm, so the end of the alarm must not end the hold.
    std::unique_ptr<Latch> latch;
};

std::string fit_for_file_name(std::string name) {
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0; }, '-');
    return name;
}

std::filesystem::path kept_file(const trackside::Site& site, const Station& station,
                                std::string_view ending) {
    return site.records_folder /
           fmt::format("relays-{}.{}", fit_for_file_name(station.description.name), ending);
}

std::unique_ptr<Latch> make_latch(const trackside::Site& site, const Station& station, SensedIndex relay) {
    return std::make_unique<Latch>(kept_file(site, station, station.name(relay) + ".hold"),
                                   fmt::format("Signals are held at Stop for {}. When it is mended and its "
                                               "alarm has ended, remove this file and restart the unit.\n",
                                               station.name(relay)));
}

std::vector<Hold> read_holds(const json::Field& file, const Station& station, const trackside::Site& site) {
    std::vector<Hold> holds;
    const std::optional<json::Field> list = file.find("hold_at_stop");
    for (const std::string& name : list ? list->keys() : std::vector<std::string>{}) {
        const std::optional<SensedIndex> relay = station.find(name);
        if (!relay || station.sensed[*relay].role != VariableRole::relay) {
            (*list)[name].refuse("is not among the station's relays that have a sensor; correct the name");
        }
        holds.push_back({*relay, {}, make_latch(site, station, *relay)});
        for (const json::Field& signal : (*list)[name].items()) {
            holds.back().signals.push_back(own_signal(site, signal));
        }
    }
    return holds;
}

Monitor make_monitor(const json::Field& file) {
    const std::shared_ptr<const Station> station = read_station_file(file["station"].path());
    const bool has_nodes =
        std::ranges::any_of(station->sensed, [](const Sensed& one) { return !one.contact; });
    if (!has_nodes) {
        return {station, {}, steady_now()};
    }
    if (!file.find("udp") && !file.find("mqtt")) {
        file.refuse("has neither udp nor mqtt, so the station's nodes cannot be heard; add one");
    }
    const Calibration calibration = read_calibration_file(file["bands"].path());
    try {
        return {station, calibration, steady_now()};
    } catch (const InputError& error) {
        refuse("{}: {}", file["bands"].path().string(), error.what());
    }
}

std::vector<trackside::Input> contacts_of(const Station& station) {
    std::vector<trackside::Input> wired;
    for (const Sensed& sensed : station.sensed) {
        if (sensed.contact) {
            wired.push_back(*sensed.contact);
        }
    }
    return wired;
}

void save(const std::filesystem::path& file, const Bytes& memory) {
    try {
        write_file(file, std::string(memory.begin(), memory.end()));
    } catch (const std::exception& error) {
        log::error("{}; a restart would lose the relays' latest pick-up times", error.what());
    }
}

class RelayWatch final : public trackside::Watch {
public:
    RelayWatch(const json::Field& file, const trackside::Site& site)
        : monitor_(make_monitor(file)),
          holds_(read_holds(file, monitor_.station(), site)),
          listeners_(read_node_settings(file)),
          memory_file_(kept_file(site, monitor_.station(), "memory")) {
        for (const std::string& note : monitor_.station().logic->notes) {
            log::warning("{}", note);
        }
        for (const Hold& hold : holds_) {
            if (hold.latch->is_set()) {
                log_hold(hold);
            }
        }
        recall();
    }
    RelayWatch(const RelayWatch&) = delete;
    RelayWatch& operator=(const RelayWatch&) = delete;

    ~RelayWatch() override {
        if (stepped_at_) {
            saving_ = {};  // waits for it
            save(memory_file_, monitor_.memory());
        }
    }

    std::vector<trackside::Input> inputs() const override { return contacts_of(monitor_.station()); }

    void scan(const trackside::Scan& scan, trackside::Report& report) override {
        if (!stepped_at_) {
            begin(scan, report);
        }
        listeners_.mailbox.collect(scan.now, [&](const Mailbox::Letter& letter) { open(letter, scan); });
        monitor_.step({scan.now, scan.utc_ms}, scan.contacts, findings_);
        stepped_at_ = scan.now;

        hold_signals(scan.now, report);
        if (!findings_.alarms.empty() || (!findings_.events.empty() && scan.now >= next_batch_)) {
            next_batch_ = scan.now + batch_time;
            keep_records(scan.utc_ms, report);
        }
        keep_memory(scan.now);
        log_traffic(scan.now);
    }

    void finish(std::int64_t utc_ms, trackside::Report& report) override { keep_records(utc_ms, report); }

private:
    void begin(const trackside::Scan& scan, trackside::Report& report) {
        stepped_at_ = saved_at_ = counted_at_ = scan.now;
        report.records.push_back(
            {records::Kind::station, scan.utc_ms, encode(monitor_.station().description)});
        if (listeners_.udp) {
            log::announce("sensor port", std::to_string(listeners_.udp->port()));
        }
    }

    void recall() {
        std::error_code unknown;
        if (!exists(memory_file_, unknown)) {
            return;
        }
        const std::string memory = read_file(memory_file_, 64 * mebibyte);
        if (!monitor_.recall(Bytes(memory.begin(), memory.end()), findings_)) {
            // The aspects must not wait for a technician, and the file must not be lost.
            const std::filesystem::path aside = memory_file_.string() + ".unread";
            rename(memory_file_, aside, unknown);
            log::error("{} is damaged or of a newer version, and is now {}; pick-up times are learnt afresh",
                       memory_file_.string(), aside.string());
        }
    }

    void open(const Mailbox::Letter& letter, const trackside::Scan& scan) {
        // After a late scan the steps are made up, or a relay could go and come back within one.
        if (letter.at - *stepped_at_ > 2 * step_period) {
            stepped_at_ = letter.at;
            const std::int64_t ago_ms = (scan.now.microseconds - letter.at.microseconds) / 1000;
            monitor_.step({letter.at, scan.utc_ms - ago_ms}, {}, findings_);
        }
        if (letter.tells_of_lost_connection) {
            monitor_.connection_lost();
        } else {
            monitor_.hear(letter.at, letter.text, letter.delivery);
        }
    }

    void log_hold(const Hold& hold) const {
        log::warning("holding signals at Stop for {}; when it is mended, remove {} and restart this unit",
                     monitor_.station().name(hold.relay), hold.latch->file().string());
    }

    void hold_signals(Instant now, trackside::Report& report) {
        for (const Hold& hold : holds_) {
            if (!hold.latch->is_set() && monitor_.is_wrong(hold.relay)) {
                hold.latch->set();
                log_hold(hold);
            }
            if (hold.latch->is_set()) {
                hold.latch->keep(now);
                std::ranges::copy(hold.signals, std::back_inserter(report.findings.held_at_stop));
            }
        }
    }

    void keep_records(std::int64_t utc_ms, trackside::Report& report) {
        for (std::span rest{findings_.events}; !rest.empty();) {
            const auto part = rest.first(std::min(rest.size(), events_in_a_record));
            const records::RelayEvents batch{monitor_.station().description.name, {part.begin(), part.end()}};
            report.records.push_back({records::Kind::relay_events, utc_ms, encode(batch)});
            rest = rest.subspan(part.size());
        }
        for (const records::Alarm& alarm : findings_.alarms) {
            report.records.push_back(to_record(alarm, utc_ms));
            has_news_ |= alarm.equipment == records::Equipment::relay;
        }
        findings_ = {};
    }

    void keep_memory(Instant now) {
        if (now - saved_at_ < (has_news_ ? shortest_saving_period : saving_period) ||
            (saving_.valid() && saving_.wait_for(std::chrono::seconds{0}) != std::future_status::ready)) {
            return;
        }
        saving_ = std::async(std::launch::async, save, memory_file_, monitor_.memory());
        saved_at_ = now;
        has_news_ = false;
    }

    void log_traffic(Instant now) {
        if (now - counted_at_ < (dropped_ == 0 ? 1_s : counting_period)) {
            return;
        }
        counted_at_ = now;
        const Traffic& traffic = monitor_.traffic();
        const std::uint64_t unread = listeners_.mailbox.dropped();
        const std::uint64_t dropped = traffic.malformed + traffic.unknown_node + unread;
        if (std::exchange(dropped_, dropped) != dropped) {
            log::warning(
                "sensor messages dropped so far: {} malformed, {} from unknown nodes, {} for want of "
                "time; {} were read",
                traffic.malformed, traffic.unknown_node, unread, traffic.readings);
        }
    }

    Monitor monitor_;
    std::vector<Hold> holds_;
    Listeners listeners_;
    std::filesystem::path memory_file_;

    Findings findings_;
    std::optional<Instant> stepped_at_;
    Instant next_batch_;
    Instant saved_at_;
    bool has_news_ = false;
    std::future<void> saving_;
    Instant counted_at_;
    std::uint64_t dropped_ = 0;
};

}  // namespace

void check_watch_file(const json::Field& file) {
    file.format_version(watch_version);
    file.allow_keys({"version", "station", "bands", "udp", "mqtt", "hold_at_stop"});
}

std::unique_ptr<trackside::Watch> make_watch(const json::Field& file, const trackside::Site& site) {
    check_watch_file(file);
    return std::make_unique<RelayWatch>(file, site);
}

std::vector<trackside::Input> inputs_of_watch(const json::Field& file, const trackside::Site& site) {
    check_watch_file(file);
    const Monitor monitor = make_monitor(file);
    read_holds(file, monitor.station(), site);
    read_node_settings(file);
    return contacts_of(monitor.station());
}

}  // namespace railward::relays
