#include "tools/journey/journey.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"
#include "tools/journey/formats.hpp"

namespace railward::journey {
namespace {

constexpr Seconds longest_pause = 3600_s;

/// Looks for the start of a sentence, such as "$GPRMC,", because a log may hold binary noise and comments
/// too.
bool is_nmea(std::string_view bytes) {
    const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
    for (std::size_t at = bytes.find('$'); at != std::string_view::npos; at = bytes.find('$', at + 1)) {
        const std::string_view head = bytes.substr(at + 1, 6);
        if (head.size() == 6 && head.back() == ',' && std::ranges::all_of(head.substr(0, 5), is_capital)) {
            return true;
        }
    }
    return false;
}

/// A spreadsheet may have been sorted by another column, or newest first.
void sort_by_time(Journey& journey) {
    const auto earlier = [](const Epoch& a, const Epoch& b) { return a.time - b.time < 0_s; };
    const auto is_dated = [](const Epoch& epoch) { return epoch.time.date.has_value(); };
    if (std::ranges::all_of(journey.epochs, is_dated) && !std::ranges::is_sorted(journey.epochs, earlier)) {
        std::ranges::stable_sort(journey.epochs, earlier);
        journey.warnings.emplace_back("The epochs were out of order, and have been sorted by time");
    }
}

void set_instants(Journey& journey) {
    std::size_t breaks = 0;
    for (std::size_t i = 0; i < journey.epochs.size(); ++i) {
        Epoch& epoch = journey.epochs[i];
        if (i > 0) {
            const Epoch& last = journey.epochs[i - 1];
            const Seconds step = epoch.time - last.time;
            // After a step back, nothing says how long the break was. The long guess trusts the past least.
            const bool is_break = step < 0_s || step > longest_pause;
            breaks += is_break ? 1 : 0;
            epoch.instant = last.instant + (is_break ? longest_pause : step);
        }
        if (epoch.fix) {
            epoch.fix->received = epoch.instant;
        }
    }
    if (breaks > 0) {
        journey.warnings.push_back(fmt::format(
            "Places where the time steps back or on by over an hour, each taken as an hour: {}", breaks));
    }
}

Journey read_any(std::string bytes, const std::string& origin, Date not_before) {
    if (is_wide_text(bytes) && !is_nmea(bytes)) {
        bytes = decode_text(std::move(bytes), origin);
    }
    if (!trimmed(bytes).starts_with('<') && is_nmea(bytes)) {
        return read_nmea(bytes, not_before);
    }
    const std::string text = decode_text(std::move(bytes), origin);
    if (trimmed(text).empty()) {
        refuse("{}: is empty; give a GNSS log in NMEA, GPX or CSV", origin);
    }
    Journey journey = trimmed(text).starts_with('<') ? read_gpx(text, origin) : read_csv(text, origin);
    if (journey.epochs.empty()) {
        refuse("{}: holds no epoch below its header; export the log again", origin);
    }
    sort_by_time(journey);
    return journey;
}

}  // namespace

Epoch make_epoch(Timestamp time, GeoPoint at, std::optional<sensors::FixKind> kind,
                 std::optional<Speed> speed) {
    Epoch epoch{time};
    if (kind && at != GeoPoint{}) {
        epoch.fix = {{}, time.time_of_day, at, *kind, speed};
    }
    return epoch;
}

Journey read_nmea(std::string_view bytes, Date not_before) {
    sensors::NmeaReader reader{not_before};
    Journey journey;
    for (const sensors::GnssEpoch& epoch : reader.feed(bytes, {})) {
        journey.epochs.push_back({epoch.time, {}, epoch.fix});
    }
    if (const auto last = reader.finish()) {
        journey.epochs.push_back({last->time, {}, last->fix});
    }
    if (const auto count = reader.counts().bad_checksum; count > 0) {
        journey.warnings.push_back(
            fmt::format("Skipped sentences with a wrong or missing checksum: {}", count));
    }
    if (const auto count = reader.counts().malformed; count > 0) {
        journey.warnings.push_back(fmt::format("Skipped malformed sentences: {}", count));
    }
    return journey;
}

Journey read_journey(const std::filesystem::path& path, Date not_before) {
    Journey journey = read_any(read_file(path, largest_log), path.string(), not_before);
    set_instants(journey);
    return journey;
}

}  // namespace railward::journey
