#include "gateway/trips/dossier.hpp"

#include <algorithm>
#include <map>

#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "common/text/text_file.hpp"
#include "common/trip/file.hpp"
#include "gateway/trips/driver_ids.hpp"
#include "gateway/trips/words.hpp"

namespace railward::trips {
namespace {

store::Statement select_blocks(const store::Database& archive, TripId id) {
    return archive.query("SELECT bytes FROM trip_blocks WHERE trip = ? ORDER BY position", {number_of(id)});
}

Dossier assemble(Entry entry, trip::Contents log) {
    if (!log.header) {
        refuse(
            "the trip's first block is missing or unreadable, so nothing says whose it is; bring another "
            "copy");
    }
    std::erase_if(log.events, [&](const trip::Event& event) { return event.sample >= log.samples.size(); });
    Dossier dossier{std::move(entry), std::move(log)};
    Mileage mileage;
    for (const trip::Sample& sample : dossier.log.samples) {
        mileage.follow(sample);
        dossier.distances_m.push_back(mileage.metres);
    }
    return dossier;
}

std::vector<Note> notes_of(const store::Database& archive, TripId id) {
    std::vector<Note> notes;
    store::Statement row = archive.query(
        "SELECT written_ms, author, at_ms, text FROM trip_notes WHERE trip = ? ORDER BY id", {number_of(id)});
    while (row.next()) {
        notes.push_back({row.integer(0), row.text(1),
                         row.is_null(2) ? std::nullopt : std::optional{row.integer(2)}, row.text(3)});
    }
    return notes;
}

/// Each as it was last told, by time.
std::vector<Finding> settled(const std::vector<Finding>& told) {
    std::map<std::pair<std::int64_t, FindingKind>, const Finding*> latest;
    for (const Finding& finding : told) {
        latest[{finding.at_ms, finding.kind}] = &finding;
    }
    std::vector<Finding> findings;
    findings.reserve(latest.size());
    for (const auto& [key, finding] : latest) {
        findings.push_back(*finding);
    }
    return findings;
}

std::string lower_initial(const std::string& sentence) {
    return lower_case(sentence.substr(0, 1)) + (sentence.empty() ? "" : sentence.substr(1));
}

/// A driver cannot be expected to stop for a signal that showed proceed a moment ago.
std::string say_put_back(const std::vector<trip::Sample>& samples, const trip::Event& brake) {
    constexpr std::int64_t lately_ms = 120'000;
    if (!brake.reason || !brake.reason->cause.starts_with("signal_")) {
        return "";
    }
    const trip::Sample& then = samples[brake.sample];
    for (std::size_t at = brake.sample; at > 0 && then.at_ms - samples[at].at_ms < lately_ms; --at) {
        const trip::Sample& before = samples[at - 1];
        if (before.signal == then.signal && before.aspect == then.aspect) {
            continue;
        }
        if (before.signal != then.signal || (before.aspect != "clear" && before.aspect != "caution")) {
            break;
        }
        return fmt::format("The next signal had counted as {} until {} before, {} ahead. ",
                           before.aspect == "clear" ? "Clear" : "Caution",
                           say_duration(then.at_ms - before.at_ms),
                           say_distance(before.signal_distance_m.value_or(0)));
    }
    return "";
}

std::string say_warning_before(const std::vector<trip::Event>& events, std::size_t brake) {
    std::optional<std::int64_t> warned_ms;
    for (std::size_t at = brake;
         at-- > 0 && events[at].kind != "alert_ended" && events[at].kind != "overspeed";) {
        if (events[at].kind == "warning") {
            warned_ms = events[at].at_ms;
        }
    }
    return warned_ms ? fmt::format("The warning had begun {} before.",
                                   say_duration(events[brake].at_ms - *warned_ms))
                     : "No warning went before.";
}

}  // namespace

std::size_t Dossier::sample_at(std::int64_t at_ms) const {
    // Not std::upper_bound, since the samples of a falsified trip may be out of order.
    std::size_t low = 0;
    for (std::size_t high = log.samples.size(); high - low > 1;) {
        const std::size_t middle = low + (high - low) / 2;
        (log.samples[middle].at_ms <= at_ms ? low : high) = middle;
    }
    return low;
}

std::string Dossier::time_of(std::int64_t at_ms) const {
    return to_iso8601(from_unix_ms(entry.started_ms + at_ms));
}

std::string Dossier::proof() const {
    const std::string text = describe_proof(entry);
    return log.lost_records == 0
               ? text
               : fmt::format("{} It has a gap: the locomotive's disk could not take {} records.", text,
                             log.lost_records);
}

std::string Dossier::train_name() const {
    try {
        return log.trains.empty() ? "" : json::Field::parse(log.trains.back().json, "").text_or("name", "");
    } catch (const InputError&) {
        return "";
    }
}

std::string Dossier::sentence_of(const trip::Event& event) const {
    return is_alert(event) ? explain(event, log.samples[event.sample]) : event.sentence;
}

std::string Dossier::circumstances(std::size_t event) const {
    const trip::Event& brake = log.events[event];
    if (!is_brake(brake)) {
        return "";
    }
    std::string text = say_put_back(log.samples, brake) + say_warning_before(log.events, event);
    bool has_passed = false;
    for (const trip::Event& later : std::span{log.events}.subspan(event + 1)) {
        has_passed |= later.kind == "mode" && later.state == "trip";
        if (later.kind == "standstill" || later.kind == "alert_ended") {
            return fmt::format(
                "{} After {} and {}: {}.", text, say_duration(later.at_ms - brake.at_ms),
                say_distance(distances_m[later.sample] - distances_m[brake.sample]),
                has_passed ? "stopped beyond the signal at Stop" : lower_initial(later.sentence));
        }
    }
    return text;
}

Dossier open_dossier(const store::Database& archive, Entry entry) {
    const TripId id = entry.id;
    trip::Contents log;
    // Samples are large, and a long trip's would be moved many times as the list grows.
    log.samples.reserve(std::clamp<std::int64_t>(entry.summary.duration_ms / 480, 0, 200'000));
    for (store::Statement row = select_blocks(archive, id); row.next();) {
        trip::read_block(row.bytes(0), log);
    }
    Dossier dossier = assemble(std::move(entry), std::move(log));
    dossier.notes = notes_of(archive, id);
    return dossier;
}

Dossier open_dossier(const std::filesystem::path& file) {
    const trip::Verification checked = trip::verify_file(file);
    trip::Contents log = trip::read_blocks(checked.blocks);
    if (!log.header) {
        refuse("{}: the trip's first block is missing or unreadable; bring another copy", file.string());
    }
    Examiner examiner;
    Observations seen = examiner.read(log);
    if (checked.fault) {
        seen.findings.push_back(
            {FindingKind::broken_chain, 0, 0,
             fmt::format("The file is not as it was signed: {}.", checked.fault->sentence)});
    }
    const trip::Header& header = *log.header;
    Entry entry{.unit = header.unit,
                .started_ms = header.started_ms,
                .simulated = header.simulated,
                .line_name = header.line_name,
                .line_fingerprint = header.line_fingerprint,
                .integrity = checked.integrity,
                .summary = examiner.summary(),
                .findings = settled(seen.findings)};
    for (const Observations::Driver& driver : seen.drivers) {
        if (std::ranges::count(entry.drivers, driver.id) == 0) {
            entry.drivers.push_back(driver.id);
        }
    }
    return assemble(std::move(entry), std::move(log));
}

void hide_drivers(Dossier& dossier) {
    const DriverIds drivers{std::exchange(dossier.entry.drivers, {})};
    for (Note& note : dossier.notes) {
        drivers.strike_out(note.text);
        drivers.strike_out(note.author);
    }
    if (dossier.entry.review) {
        drivers.strike_out(dossier.entry.review->by);
    }
    for (trip::Event& event : dossier.log.events) {
        if (event.kind == "driver") {
            event.state.clear();
        }
    }
    dossier.log.header->driver.clear();
    dossier.log.settings.clear();
    dossier.hides_drivers = true;
}

std::vector<Bytes> stored_blocks(const store::Database& archive, TripId id) {
    std::vector<Bytes> blocks;
    for (store::Statement row = select_blocks(archive, id); row.next();) {
        blocks.push_back(row.bytes(0));
    }
    return blocks;
}

std::optional<Line> recorded_line(ByteView packed_line) {
    try {
        const std::optional<std::string> text = trip::unpack_line(packed_line);
        return text ? std::optional{line_from_text(*text, "the trip's line data")} : std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

std::optional<Line> recorded_line(const store::Database& archive, TripId id) {
    trip::Contents log;
    for (store::Statement row = select_blocks(archive, id); log.samples.empty() && row.next();) {
        trip::read_block(row.bytes(0), log);
    }
    return recorded_line(log.packed_line);
}

}  // namespace railward::trips
