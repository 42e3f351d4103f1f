#include "common/store/writer.hpp"

#include <chrono>
#include <iterator>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::store {
namespace {

constexpr std::chrono::milliseconds retry_pause{500};

}  // namespace

Writer::Writer(std::filesystem::path file, const Format& format, std::size_t most_waiting)
    : file_(std::move(file)),
      format_(format),
      most_waiting_(most_waiting),
      failure_(try_to_store({})),
      thread_([this] { run(); }) {}

bool Writer::offer(Record record, std::function<void()> stored) {
    std::unique_lock lock{mutex_};
    if (unstored_ >= most_waiting_ || closing_) {
        return false;
    }
    if (unstored_++ == 0) {
        last_progress_ = steady_now();
    }
    waiting_.push_back({std::move(record), std::move(stored)});
    lock.unlock();
    changed_.notify_all();
    return true;
}

void Writer::put(Record record) {
    {
        std::unique_lock lock{mutex_};
        changed_.wait(lock, [&] { return unstored_ < most_waiting_ || !failure_.empty(); });
        if (!failure_.empty()) {
            throw InputError{failure_};
        }
    }
    if (!offer(std::move(record))) {
        throw std::logic_error{"a record was put after the end, or by two threads"};
    }
}

std::string Writer::trouble() const {
    const std::scoped_lock lock{mutex_};
    if (failure_.empty() && unstored_ > 0 && steady_now() - last_progress_ > longest_wait) {
        return fmt::format("{}: the disk has fallen behind", file_.string());
    }
    return failure_;
}

void Writer::finish(Record last) {
    if (last) {
        const std::scoped_lock lock{mutex_};
        waiting_.push_back({std::move(last)});
        ++unstored_;
    }
    close();
    if (unstored_ > 0) {
        refuse("{} records are lost, because of {}", unstored_, failure_);
    }
}

void Writer::close() {
    {
        const std::scoped_lock lock{mutex_};
        closing_ = true;
    }
    changed_.notify_all();
    if (thread_.joinable()) {
        thread_.join();
    }
    database_.reset();
}

void Writer::run() {
    std::vector<Job> batch;
    bool last_round = false;
    bool reported = false;
    while (!last_round) {
        std::unique_lock lock{mutex_};
        if (batch.empty()) {
            changed_.wait(lock, [&] { return closing_ || !waiting_.empty(); });
        } else {
            changed_.wait_for(lock, retry_pause, [&] { return closing_; });
        }
        last_round = closing_;
        std::vector<Job> arrived = std::exchange(waiting_, {});
        lock.unlock();

        std::ranges::move(arrived, std::back_inserter(batch));
        if (batch.empty()) {
            return;
        }
        const std::string failure = try_to_store(batch);
        const std::size_t stored = failure.empty() ? std::exchange(batch, {}).size() : 0;
        if (!failure.empty() && !reported) {
            log::error("{}", failure);
        } else if (failure.empty() && reported) {
            log::info("{} is being written again", file_.string());
        }
        reported = !failure.empty();

        lock.lock();
        failure_ = failure;
        unstored_ -= stored;
        last_progress_ = steady_now();
        changed_.notify_all();
    }
}

std::string Writer::try_to_store(const std::vector<Job>& batch) {
    try {
        if (!database_) {
            database_.emplace(file_, format_, Access::write);
        }
        database_->transaction([&] {
            for (const Job& job : batch) {
                job.record(*database_);
            }
        });
    } catch (const std::exception& error) {
        return error.what();
    }
    for (const Job& job : batch) {
        if (job.stored) {
            job.stored();
        }
    }
    return "";
}

}  // namespace railward::store
