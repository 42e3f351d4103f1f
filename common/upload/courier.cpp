#include "common/upload/courier.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"

namespace railward::upload {
namespace {

constexpr std::chrono::milliseconds look_again{100};
constexpr std::chrono::milliseconds after_trouble{2000};

struct News {
    std::optional<Receipt> receipt{};
    bool reconnected = false;
};

}  // namespace

class Courier::Thread {
public:
    Thread(Source& source, Manners manners, Send send)
        : sender_(source, manners),
          send_(std::move(send)),
          thread_([this](const std::stop_token& stop) { run(stop); }) {}

    void tell(const News& news) {
        {
            const std::scoped_lock lock{mutex_};
            news_ = {news.receipt, news_.reconnected || news.reconnected};
        }
        told_.notify_one();
    }

private:
    void run(const std::stop_token& stop) {
        std::chrono::milliseconds pause{0};
        while (!stop.stop_requested()) {
            std::unique_lock lock{mutex_};
            told_.wait_for(lock, stop, pause, [&] { return news_.receipt || news_.reconnected; });
            const News news = std::exchange(news_, {});
            lock.unlock();
            pause = try_to_serve(news) ? until_next_step() : after_trouble;
        }
    }

    std::chrono::milliseconds until_next_step() const {
        const Seconds rest = sender_.resting_until().value_or(Instant{}) - steady_now();
        return rest > 0_s ? std::chrono::milliseconds{1 + static_cast<std::int64_t>(rest.si() * 1000)}
                          : look_again;
    }

    bool try_to_serve(const News& news) {
        try {
            return serve(news);
        } catch (const std::exception& error) {
            if (std::exchange(last_trouble_, error.what()) != error.what()) {
                log::error("records cannot be uploaded: {}", error.what());
            }
            return false;
        }
    }

    bool serve(const News& news) {
        if (news.reconnected) {
            sender_.reconnected();
        }
        if (news.receipt) {
            sender_.receive(steady_now(), *news.receipt);
        }
        std::optional<Bytes> piece = sender_.step(steady_now());
        if (piece && !send_(std::move(*piece))) {
            sender_.not_sent();
            return false;
        }
        return true;
    }

    Sender sender_;
    Send send_;
    std::string last_trouble_;
    std::mutex mutex_;  ///< never held while the source is
    std::condition_variable_any told_;
    News news_;
    std::jthread thread_;
};

Courier::Courier(Source& source, Manners manners, Send send)
    : thread_(std::make_unique<Thread>(source, manners, std::move(send))) {}
Courier::~Courier() = default;

bool Courier::receive(ByteView message) {
    const std::optional<Receipt> receipt = decode_receipt(message);
    if (receipt) {
        thread_->tell({receipt});
    }
    return receipt.has_value();
}

void Courier::reconnected() {
    thread_->tell({.reconnected = true});
}

}  // namespace railward::upload
