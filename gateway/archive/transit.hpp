#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "gateway/archive/changes.hpp"

// The changes that wait in this gateway's archive on their way to another depot's.
namespace railward::gateway {

inline constexpr std::int64_t most_in_transit = 1'000'000;  ///< for each depot

/// Past `most`, the change is counted in a gap instead.
void put_in_transit(store::Database& database, const std::string& depot, ByteView telegram,
                    std::int64_t received_ms, std::int64_t most = most_in_transit);

/// How many wait for each depot that has any.
std::map<std::string, std::int64_t> count_in_transit(const store::Database& database);

struct Consignment {
    std::vector<Change> changes{};
    std::int64_t last = 0;  ///< the number of the last of them
};

/// The oldest, and no more once they fill `room` bytes.
Consignment oldest_in_transit(const store::Database& database, const std::string& depot, std::size_t room);
/// For one that is not empty. Doing it twice does no harm.
void end_transit(store::Database& database, const std::string& depot, const Consignment& delivered);

}  // namespace railward::gateway
