#pragma once

#include "common/units/quantity.hpp"

namespace railward {

/// Owns an open file, pipe or socket.
class Descriptor {
public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept;
    Descriptor& operator=(Descriptor&& other) noexcept;
    ~Descriptor();

    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }

    /// True as soon as a read, or a write, would not wait: also at the end, and after an error.
    bool wait_readable(Seconds patience) const;
    bool wait_writable(Seconds patience) const;

private:
    int number_ = -1;
};

}  // namespace railward
