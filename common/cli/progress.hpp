#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <thread>
#include <utility>

namespace railward::cli {

/// While it lives, keeps one line about a long job up to date on standard error, and then wipes it. It
/// writes nothing unless standard error is a terminal, and nothing for a job that is soon over.
class Progress {
public:
    /// A job that prints its results as it goes needs no line when those go to a terminal too.
    enum class Output : std::uint8_t { afterwards, meanwhile };

    /// `job` is such as "Importing".
    explicit Progress(std::string job, Output output = Output::afterwards);

    /// For any thread. Until it is called, the line shows the time that has passed.
    void reach(std::uint64_t done, std::uint64_t total) {
        share_ = total == 0 ? 0 : static_cast<double>(done) / static_cast<double>(total);
    }

private:
    void show(const std::stop_token& stop) const;

    std::string job_;
    std::atomic<double> share_ = 0;
    std::jthread thread_;
};

/// The result of `work`, for a job that cannot tell how far it is.
template <class Work>
auto with_progress(std::string job, Work work) {
    const Progress progress{std::move(job)};
    return work();
}

}  // namespace railward::cli
