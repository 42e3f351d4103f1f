#pragma once

#include <filesystem>
#include <future>
#include <string>

#include "common/units/instant.hpp"

namespace railward::relays {

/// Once set, it stays set through restarts, until someone removes its file and restarts the program.
/// Only the file's presence counts, so no damage to its content can release it.
class Latch {
public:
    /// Begins set if the file is there, or may be. `note` is for whoever finds the file.
    Latch(std::filesystem::path file, std::string note);
    Latch(const Latch&) = delete;
    Latch& operator=(const Latch&) = delete;
    /// Tries once more to write a file that is still owed.
    ~Latch();

    bool is_set() const { return is_set_; }
    const std::filesystem::path& file() const { return file_; }

    void set() { is_set_ = true; }
    /// Call it often. It has another thread write the file, again and again until that succeeds.
    void keep(Instant now);

private:
    std::filesystem::path file_;
    std::string note_;
    bool is_set_ = false;
    bool is_stored_ = false;
    Instant next_try_{INT64_MIN};
    std::future<bool> storing_;
};

}  // namespace railward::relays
