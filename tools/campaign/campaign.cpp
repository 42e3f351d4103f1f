#include "tools/campaign/campaign.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <thread>

namespace railward::campaign {
namespace {

/// The runs' seeds follow one another from a multiple of 100, so that each series gets its exact share. They
/// stay below 2^53, which JSON keeps whole.
std::uint64_t first_seed(std::uint64_t campaign_seed) {
    return 100 * (simulator::Random{campaign_seed}.bits() >> 28U);
}

Result play_one(std::uint64_t seed, LeftOut left_out) {
    Trial trial{draw_approach(seed), left_out};
    while (trial.step()) {
    }
    return trial.result();
}

}  // namespace

std::vector<Result> play(const Plan& plan, const std::function<void(std::uint64_t)>& progress) {
    std::vector<Result> results(plan.runs);
    std::atomic<std::uint64_t> next = 0;
    std::uint64_t done = 0;
    std::mutex telling;
    const auto work = [&] {
        for (std::uint64_t i = next++; i < plan.runs; i = next++) {
            results[i] = play_one(first_seed(plan.seed) + i, plan.left_out);
            const std::scoped_lock lock{telling};
            progress(++done);
        }
    };
    std::vector<std::future<void>> workers(std::max(1U, std::thread::hardware_concurrency()));
    std::ranges::generate(workers, [&] { return std::async(std::launch::async, work); });
    for (std::future<void>& worker : workers) {
        worker.get();
    }
    return results;
}

}  // namespace railward::campaign
