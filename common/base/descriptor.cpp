#include "common/base/descriptor.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "common/base/clock.hpp"

namespace railward {
namespace {

bool wait_for(pollfd wanted, Seconds patience) {
    const Instant deadline = steady_now() + patience;
    int ready = 0;
    do {
        const double left_ms = std::clamp((deadline - steady_now()).si() * 1000, 0.0, 1e9);
        ready = poll(&wanted, 1, static_cast<int>(std::ceil(left_ms)));
    } while (ready < 0 && errno == EINTR);
    return ready > 0;
}

}  // namespace

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    Descriptor former{std::move(other)};
    std::swap(number_, former.number_);
    return *this;
}

Descriptor::~Descriptor() {
    if (is_open()) {
        close(number_);
    }
}

bool Descriptor::wait_readable(Seconds patience) const {
    return wait_for({.fd = number_, .events = POLLIN}, patience);
}

bool Descriptor::wait_writable(Seconds patience) const {
    return wait_for({.fd = number_, .events = POLLOUT}, patience);
}

}  // namespace railward
