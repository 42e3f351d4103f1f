#pragma once

#include <mutex>

#include "tools/trainer/trainer.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> trainer_page();
}

namespace railward::trainer {

/// The trainer as its pages use it. Any thread may call it.
class Classroom {
public:
    /// A request that carries `instructors_key` is the instructor's.
    Classroom(const std::filesystem::path& history, std::uint64_t seed, std::string instructors_key)
        : history_(history), trainer_(history_, seed), key_(std::move(instructors_key)) {}

    /// Returns the view for every page.
    std::string step(Seconds elapsed);
    /// Returns the answer for that page alone.
    std::string answer(std::string_view request, std::int64_t utc_ms);
    void close();

private:
    json::Value obey(const json::Field& request, std::int64_t utc_ms);
    json::Value instruct(const json::Field& request);
    json::Value probe(const json::Field& request, bool is_instructor);

    std::mutex mutex_;
    History history_;
    Trainer trainer_;
    std::string key_;
};

}  // namespace railward::trainer
