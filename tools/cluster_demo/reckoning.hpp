#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace railward::demo {

/// One kind of record: what a unit has written in its own files, beside what the archive has of it.
struct Count {
    std::size_t written = 0;
    std::size_t lost = 0;
    std::size_t doubled = 0;

    bool is_exact() const { return written > 0 && lost == 0 && doubled == 0; }
};

/// Each text stands for a record. What was archived but never written counts as doubled.
Count compare(const std::vector<std::string>& written, const std::vector<std::string>& archived);

struct Reckoning {
    Count trip_blocks;
    Count relay_events;
    Count alarms;  ///< each raising and each ending
    Count aspects;

    bool is_exact() const {
        return trip_blocks.is_exact() && relay_events.is_exact() && alarms.is_exact() && aspects.is_exact();
    }
};

struct Books {
    std::filesystem::path archive;
    std::filesystem::path trip_log;
    std::filesystem::path outbox;
    std::filesystem::path trackside_log;
    std::string signal;  ///< whose changes are counted
};

/// The trip goes on, so only its first `trip_blocks` are looked for.
Reckoning reckon(const Books& books, std::size_t trip_blocks);
std::size_t count_trip_blocks(const Books& books);

}  // namespace railward::demo
