#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gateway/archive/archive.hpp"
#include "gateway/trips/finding.hpp"

// How trips get into the archive: block by block from the locomotive, or whole from a file.
namespace railward::trips {

inline constexpr std::size_t largest_trip_file = std::size_t{512} << 20U;

/// Each unit's keys. It may have one for each line.
using TrainKeys = std::multimap<std::string, PublicKey, std::less<>>;
TrainKeys train_keys(const gateway::KnownLines& lines);

/// For records of the kind `trip_block`.
gateway::Filer trip_filer(TrainKeys keys);

/// A trip that was brought by hand.
struct Delivery {
    std::vector<Bytes> blocks;
    /// What was wrong with the file, which its blocks alone may not show. Else empty.
    std::string file_fault{};
};

/// Refuses anything but a trip log with an `InputError`. A damaged one is evidence, and is taken.
Delivery read_delivery(const std::filesystem::path& file);

enum class Arrival : std::uint8_t {
    stored,
    completed,  ///< the archive had its beginning
    already_stored,
    differing_copy,  ///< it is kept beside the archive's other copy
};
constexpr auto names_of(Arrival /*tag*/) {
    return names("stored", "completed", "already_stored", "differing_copy");
}

struct Receipt {
    TripId trip{};
    Arrival arrival{};
    std::string fault{};  ///< of the chain or the file; else empty
};

/// For a person, such as "Stored as trip 7."
std::string describe(const Receipt& receipt);

/// Within a transaction.
Receipt import_trip(store::Database& database, const Delivery& delivery, const TrainKeys& keys,
                    std::int64_t now_ms);

}  // namespace railward::trips
