#include "gateway/trips/catalogue.hpp"

#include <algorithm>

namespace railward::trips {
namespace {

std::vector<std::string> texts(store::Statement rows) {
    std::vector<std::string> all;
    while (rows.next()) {
        all.push_back(rows.text(0));
    }
    return all;
}

std::vector<Finding> findings_of(const store::Database& archive, TripId id) {
    std::vector<Finding> findings;
    store::Statement row = archive.query(
        "SELECT kind, at_ms, until_ms, sentence FROM trip_findings WHERE trip = ? ORDER BY at_ms",
        {number_of(id)});
    while (row.next()) {
        if (const auto kind = from_name<FindingKind>(row.text(0))) {
            findings.push_back({*kind, row.integer(1), row.integer(2), row.text(3)});
        }
    }
    return findings;
}

}  // namespace

bool Entry::is_running(std::int64_t now_ms) const {
    // On a slow bearer the upload lags, and the two clocks may differ.
    constexpr std::int64_t silence_ms = 60'000;
    constexpr std::int64_t lag_ms = 600'000;
    return !summary.ended && now_ms - received_ms < silence_ms &&
           now_ms - (started_ms + summary.duration_ms) < lag_ms;
}

std::string describe_proof(const Entry& entry) {
    const std::string end =
        entry.summary.ended ? "" : " Its end is missing: it is still to come, or was cut off.";
    if (entry.integrity == trip::Integrity::broken) {
        return "The record is not as the locomotive signed it, and must not be relied on from the break "
               "onwards.";
    }
    if (entry.integrity == trip::Integrity::not_signed) {
        return "The record is unsigned, as those of format version 1 are, so a change to it would not show." +
               end;
    }
    return (entry.key_known
                ? "Every record is as it was signed, with the locomotive's key in the line data."
                : "Every record is as it was signed, but no line data here vouches for the key.") +
           end;
}

Listing list_trips(const store::Database& archive, const Filter& filter, std::int64_t offset,
                   std::int64_t limit) {
    const std::optional<std::string_view> kind =
        filter.finding ? std::optional{name_of(*filter.finding)} : std::nullopt;
    store::Statement row = archive.query(
        "SELECT id FROM trips WHERE (?1 IS NULL OR unit = ?1)"
        " AND (?2 IS NULL OR id IN (SELECT trip FROM trip_drivers WHERE driver = ?2))"
        " AND (?3 IS NULL OR started_ms + duration_ms >= ?3) AND (?4 IS NULL OR started_ms < ?4)"
        " AND (?5 IS NULL OR id IN (SELECT trip FROM trip_findings WHERE kind = ?5))"
        " AND (?6 IS NULL OR ?6 = EXISTS (SELECT 1 FROM trip_findings WHERE trip = trips.id))"
        " AND (?7 IS NULL OR ?7 = (reviewed_ms IS NOT NULL)) ORDER BY started_ms DESC, id DESC",
        {filter.unit, filter.driver, filter.from_ms, filter.to_ms, kind, filter.has_findings,
         filter.reviewed});
    Listing listing;
    for (; row.next(); ++listing.total) {
        if (listing.total >= offset && listing.total - offset < limit) {
            listing.entries.push_back(find_trip(archive, TripId{row.integer(0)}).value());
        }
    }
    return listing;
}

std::optional<Entry> find_trip(const store::Database& archive, TripId id) {
    store::Statement row = archive.query(
        "SELECT unit, started_ms, simulated, line_name, line_fingerprint, integrity, key_known, is_copy,"
        " received_ms, duration_ms, distance_m, top_kmh, ended, reviewed_ms, reviewed_by FROM trips WHERE id "
        "= ?",
        {number_of(id)});
    if (!row.next()) {
        return std::nullopt;
    }
    return Entry{
        .id = id,
        .unit = row.text(0),
        .started_ms = row.integer(1),
        .simulated = row.integer(2) != 0,
        .line_name = row.text(3),
        .line_fingerprint = row.text(4),
        .integrity = from_name<trip::Integrity>(row.text(5)).value_or(trip::Integrity::broken),
        .key_known = row.integer(6) != 0,
        .is_copy = row.integer(7) != 0,
        .received_ms = row.integer(8),
        .summary = {row.integer(9), row.number(10), row.number(11), row.integer(12) != 0},
        .review = row.is_null(13) ? std::nullopt : std::optional{Review{row.integer(13), row.text(14)}},
        .drivers = texts(
            archive.query("SELECT driver FROM trip_drivers WHERE trip = ? ORDER BY at_ms", {number_of(id)})),
        .findings = findings_of(archive, id)};
}

std::vector<std::string> list_units(const store::Database& archive) {
    return texts(archive.query("SELECT DISTINCT unit FROM trips ORDER BY unit"));
}

std::vector<std::string> list_drivers(const store::Database& archive) {
    return texts(archive.query("SELECT DISTINCT driver FROM trip_drivers ORDER BY driver"));
}

}  // namespace railward::trips
