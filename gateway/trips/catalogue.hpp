#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/store/database.hpp"
#include "common/trip/chain.hpp"
#include "gateway/trips/examiner.hpp"

// What the archive knows of its trips without opening them.
namespace railward::trips {

struct Review {
    std::int64_t at_ms = 0;  ///< UTC, since 1970
    std::string by;
};

struct Entry {
    TripId id{};  ///< 0 for a trip that is read from a file
    std::string unit;
    std::int64_t started_ms = 0;
    bool simulated = false;
    std::string line_name;
    std::string line_fingerprint;
    trip::Integrity integrity{};
    bool key_known = false;
    bool is_copy = false;
    std::int64_t received_ms = 0;
    Summary summary;
    std::optional<Review> review;
    std::vector<std::string> drivers;  ///< in the order in which they took over
    std::vector<Finding> findings;     ///< by time

    /// Its blocks still come, and are recent.
    bool is_running(std::int64_t now_ms) const;
};

/// How far the trip can be trusted, in a sentence.
std::string describe_proof(const Entry& entry);

struct Filter {
    std::optional<std::string> unit{};
    std::optional<std::string> driver{};
    /// A trip counts if any of it lies from the first up to the second.
    std::optional<std::int64_t> from_ms{};
    std::optional<std::int64_t> to_ms{};
    std::optional<FindingKind> finding{};
    std::optional<bool> has_findings{};
    std::optional<bool> reviewed{};
};

struct Listing {
    std::int64_t total = 0;
    std::vector<Entry> entries;  ///< the newest first
};

Listing list_trips(const store::Database& archive, const Filter& filter, std::int64_t offset,
                   std::int64_t limit);
std::optional<Entry> find_trip(const store::Database& archive, TripId id);

/// Of all trips, in alphabetical order.
std::vector<std::string> list_units(const store::Database& archive);
std::vector<std::string> list_drivers(const store::Database& archive);

}  // namespace railward::trips
