#include "trackside/relay_watch/mailbox.hpp"

#include "common/base/clock.hpp"

namespace railward::relays {
namespace {

/// A fifth of a second of 4,096 nodes at 80 Hz.
constexpr std::size_t most_letters = 65'536;
constexpr std::size_t most_text = 2 * mebibyte;

}  // namespace

void Mailbox::post(std::span<const std::string_view> datagrams, Delivery delivery) {
    const std::scoped_lock lock{mutex_};
    const Instant now = steady_now();
    for (const std::string_view datagram : datagrams) {
        if (filling_.envelopes.size() >= most_letters || filling_.text.size() + datagram.size() > most_text) {
            ++dropped_;
            continue;
        }
        filling_.envelopes.push_back({{now, delivery}, filling_.text.size(), datagram.size()});
        filling_.text += datagram;
    }
}

void Mailbox::post_lost_connection() {
    const std::scoped_lock lock{mutex_};
    filling_.envelopes.push_back({{steady_now(), Delivery::lossy, true}});
}

void Mailbox::collect(Instant until, const std::function<void(const Letter&)>& take) {
    if (!hand_over(until, take)) {
        return;
    }
    emptying_.envelopes.clear();
    emptying_.text.clear();
    next_ = 0;
    {
        const std::scoped_lock lock{mutex_};
        std::swap(filling_, emptying_);
    }
    hand_over(until, take);
}

bool Mailbox::hand_over(Instant until, const std::function<void(const Letter&)>& take) {
    for (; next_ < emptying_.envelopes.size(); ++next_) {
        auto [letter, begin, size] = emptying_.envelopes[next_];
        if (letter.at > until) {
            return false;
        }
        letter.text = std::string_view{emptying_.text}.substr(begin, size);
        take(letter);
    }
    return true;
}

std::uint64_t Mailbox::dropped() const {
    const std::scoped_lock lock{mutex_};
    return dropped_;
}

}  // namespace railward::relays
