#include "trackside/circuit_watch/circuit_watch.hpp"

#include <future>

#include "common/base/error.hpp"
#include "common/criteria/update.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/log/log.hpp"
#include "trackside/circuit_watch/memory.hpp"
#include "trackside/circuit_watch/sample_pipe.hpp"

namespace railward::circuit {
namespace {

/// The reference changes every few minutes, which would wear out a flash disk.
constexpr Seconds between_saves = 1800_s;
// So that a faulty gateway can fill neither the memory nor the outbox.
constexpr std::size_t most_updates_waiting = 4;
constexpr int most_refusals = 20;
constexpr Seconds refusal_period = 3600_s;

struct Settings {
    Section section;
    std::filesystem::path pipe;
    SampleFormat format;
    trackside::Input relay = 0;
    std::vector<SignalIndex> signals;
};

Tuning read_tuning(const json::Field& file) {
    const Hertz carrier{file["carrier_hz"].number()};
    if (!is_um71_carrier(carrier)) {
        file["carrier_hz"].refuse("must be 1700, 2000, 2300 or 2600");
    }
    const json::Field samples = file["samples"];
    const auto rate = samples.find("rate_hz");
    return {carrier,
            rate ? static_cast<int>(rate->integer(slowest_sample_rate(carrier), fastest_sample_rate)) : 32000,
            samples["full_scale_mv"].number(500, 1e6)};
}

SampleFormat read_format(const json::Field& samples) {
    SampleFormat format;
    if (const auto encoding = samples.find("format")) {
        format.encoding = encoding->choice<Encoding>();
    }
    if (const auto channels = samples.find("channels")) {
        format.channels = channels->integer(1, most_channels);
    }
    if (const auto channel = samples.find("channel")) {
        format.channel = channel->integer(1, static_cast<std::int64_t>(format.channels));
    }
    return format;
}

std::vector<SignalIndex> read_signals(const json::Field& list, const trackside::Site& site) {
    std::vector<SignalIndex> signals;
    for (const json::Field& id : list.items()) {
        signals.push_back(own_signal(site, id));
        if (site.line[signals.back()].directions == Directions::both) {
            id.refuse(
                "is a signal for both directions, so holding it would brake the train that is leaving the "
                "section; give its direction in the line data");
        }
    }
    return signals;
}

Settings read_settings(const json::Field& file, const trackside::Site& site) {
    file.format_version(1);
    file.allow_keys({"version", "id", "carrier_hz", "samples", "relay", "signals", "entry_s",
                     "without_samples", "attach_signal"});
    file["samples"].allow_keys({"pipe", "full_scale_mv", "rate_hz", "format", "channel", "channels"});
    Section section{file["id"].text(), read_tuning(file)};
    if (section.id.empty() || section.id.size() > longest_circuit_id) {
        file["id"].refuse(fmt::format("must have 1 to {} bytes", longest_circuit_id));
    }
    section.entry_time = Seconds{file.number_or("entry_s", section.entry_time.si(), 1, 30)};
    section.attaches_signal = file.flag_or("attach_signal", true);
    if (const auto policy = file.find("without_samples")) {
        section.without_samples = policy->choice<WithoutSamples>();
    }
    return {std::move(section), file["samples"]["pipe"].path(), read_format(file["samples"]),
            static_cast<trackside::Input>(file["relay"].integer(0, UINT16_MAX)),
            read_signals(file["signals"], site)};
}

class CircuitWatch final : public trackside::Watch {
public:
    CircuitWatch(const json::Field& file, const trackside::Site& site)
        : file_(file),
          settings_(read_settings(file, site)),
          line_(&site.line),
          fingerprint_(telegram::fingerprint(site.line)),
          unit_(site.line[site.unit].id),
          memory_(site.records_folder, settings_.section),
          in_force_(memory_.criteria()),
          saved_reference_(memory_.reference()),
          monitor_(settings_.section, in_force_.criteria, saved_reference_),
          pipe_(settings_.pipe, settings_.format, 2L * settings_.section.tuning.sample_rate) {}

    std::vector<trackside::Input> inputs() const override { return {settings_.relay}; }

    void scan(const trackside::Scan& scan, trackside::Report& report) override {
        if (!std::exchange(has_reported_, true)) {
            report_criteria(scan, report);
        }
        attend_to_disk(scan, report);
        pipe_.take(samples_);
        const std::optional<bool> relay_up = settings_.relay < scan.contacts.size()
                                                 ? std::optional<bool>{scan.contacts[settings_.relay]}
                                                 : std::nullopt;
        if (monitor_.step({scan.now, scan.utc_ms, samples_, relay_up}, report.records)) {
            std::ranges::copy(settings_.signals, std::back_inserter(report.findings.held_at_stop));
        }
    }

    void receive(ByteView message) override {
        const std::optional<Update> update = decode_update(message);
        if (update && update->unit == unit_ && update->circuit == settings_.section.id &&
            updates_.size() < most_updates_waiting) {
            updates_.emplace_back(message.begin(), message.end());
        }
    }

    void check_fit(const trackside::Site& next) const override { read_signals(file_["signals"], next); }

    void follow(const Line& next) override {
        line_ = &next;
        fingerprint_ = telegram::fingerprint(next);
    }

private:
    /// One write at a time, on another thread. Criteria come into force only once they are on the disk.
    void attend_to_disk(const trackside::Scan& scan, trackside::Report& report) {
        if (writing_.valid()) {
            if (writing_.wait_for(std::chrono::seconds{0}) == std::future_status::ready) {
                finish_writing(scan, report);
            }
        } else if (!updates_.empty()) {
            consider(updates_.front(), scan, report);
            updates_.pop_front();
        } else if (monitor_.reference() != saved_reference_ && (!next_save_ || scan.now >= *next_save_)) {
            saved_reference_ = monitor_.reference();
            next_save_ = scan.now + between_saves;
            writing_ = std::async(std::launch::async,
                                  [this, learned = *saved_reference_] { memory_.keep(learned); });
        }
    }

    void consider(const Bytes& update, const trackside::Scan& scan, trackside::Report& report) {
        std::optional<std::string> objection =
            objection_to(update, *line_, fingerprint_, crypto::Ed25519Verifier{});
        if (const std::uint32_t version = decode_update(update)->version;
            !objection && version <= in_force_.version) {
            objection =
                fmt::format("its version {} is not above the {} in force", version, in_force_.version);
        }
        if (objection) {
            turn_down(update, *objection, scan, report);
            return;
        }
        being_written_ = update;
        writing_ = std::async(std::launch::async, [this, update] { memory_.keep(update); });
    }

    void finish_writing(const trackside::Scan& scan, trackside::Report& report) {
        const std::optional<Bytes> update = std::exchange(being_written_, std::nullopt);
        try {
            writing_.get();
        } catch (const InputError& error) {
            log::error("{}", error.what());
            if (update) {
                turn_down(*update, "the unit could not store it", scan, report);
            }
            return;
        }
        if (update) {
            in_force_ = in_force_by(*update);
            monitor_.apply(in_force_.criteria);
            report_criteria(scan, report);
        }
    }

    void turn_down(ByteView update, const std::string& why, const trackside::Scan& scan,
                   trackside::Report& report) {
        if (refusals_ == 0 || scan.now - refusing_since_ > refusal_period) {
            refusals_ = 0;
            refusing_since_ = scan.now;
        }
        if (refusals_ < most_refusals) {
            ++refusals_;
            log::warning("track circuit {}: a criteria update is refused: {}", settings_.section.id, why);
            report.records.push_back(to_record(standing({{digest_of(update), why}}), scan.utc_ms));
        }
    }

    void report_criteria(const trackside::Scan& scan, trackside::Report& report) const {
        log::info("track circuit {}: criteria of version {} are in force", settings_.section.id,
                  in_force_.version);
        report.records.push_back(to_record(standing(std::nullopt), scan.utc_ms));
    }

    CriteriaReport standing(std::optional<RefusedUpdate> refused) const {
        const Section& section = settings_.section;
        return {section.id, static_cast<std::uint32_t>(std::lround(section.tuning.carrier.si())), in_force_,
                std::move(refused)};
    }

    json::Field file_;
    Settings settings_;
    const Line* line_;
    telegram::Fingerprint fingerprint_;
    std::string unit_;
    Memory memory_;
    InForce in_force_;
    std::optional<Reference> saved_reference_;
    Monitor monitor_;
    SamplePipe pipe_;
    std::vector<float> samples_;

    bool has_reported_ = false;
    std::deque<Bytes> updates_;
    std::optional<Bytes> being_written_;
    std::optional<Instant> next_save_;
    int refusals_ = 0;
    Instant refusing_since_;
    std::future<void> writing_;  ///< last, so that it is waited for before anything that it uses ends
};

}  // namespace

std::unique_ptr<trackside::Watch> make_watch(const json::Field& file, const trackside::Site& site) {
    return std::make_unique<CircuitWatch>(file, site);
}

std::vector<trackside::Input> inputs_of_watch(const json::Field& file, const trackside::Site& site) {
    return {read_settings(file, site).relay};
}

}  // namespace railward::circuit
