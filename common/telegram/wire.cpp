#include "common/telegram/wire.hpp"

namespace railward::telegram {
namespace {

constexpr std::uint8_t more_follows = 0x80;

}  // namespace

void WireWriter::fixed(std::uint64_t value) {
    for (unsigned shift = 0; shift < 64; shift += 8) {
        byte(static_cast<std::uint8_t>(value >> shift));
    }
}

void WireWriter::number(std::uint64_t value) {
    for (; value >= more_follows; value >>= 7U) {
        byte(static_cast<std::uint8_t>(value | more_follows));
    }
    byte(static_cast<std::uint8_t>(value));
}

void WireWriter::signed_number(std::int64_t value) {
    const std::uint64_t doubled = static_cast<std::uint64_t>(value) << 1U;
    number(value < 0 ? ~doubled : doubled);
}

void WireWriter::text(std::string_view value) {
    number(value.size());
    bytes_.insert(bytes_.end(), value.begin(), value.end());
}

void WireReader::require(bool condition) {
    if (!condition) {
        is_sound_ = false;
        rest_ = {};
    }
}

std::uint8_t WireReader::byte(std::uint8_t most) {
    require(!rest_.empty() && rest_.front() <= most);
    if (!is_sound_) {
        return 0;
    }
    const std::uint8_t value = rest_.front();
    rest_ = rest_.subspan(1);
    return value;
}

std::uint64_t WireReader::fixed() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 8) {
        value |= std::uint64_t{byte()} << shift;
    }
    return value;
}

std::uint64_t WireReader::number(std::uint64_t most) {
    constexpr unsigned last_shift = 63;
    std::uint64_t value = 0;
    std::uint8_t next = more_follows;
    for (unsigned shift = 0; next >= more_follows; shift += 7) {
        next = byte(shift == last_shift ? 1 : UINT8_MAX);
        value |= std::uint64_t{next & 0x7FU} << shift;
    }
    require(value <= most);
    return is_sound_ ? value : 0;
}

std::int64_t WireReader::signed_number(std::int64_t largest_magnitude) {
    const std::uint64_t folded = number(2 * static_cast<std::uint64_t>(largest_magnitude));
    return static_cast<std::int64_t>(folded % 2 == 1 ? ~(folded >> 1U) : folded >> 1U);
}

std::size_t WireReader::count(std::size_t most) {
    const std::size_t items = number(most);
    require(items <= rest_.size());
    return is_sound_ ? items : 0;
}

std::string_view WireReader::text(std::size_t longest) {
    const std::size_t size = count(longest);
    const std::string_view value{reinterpret_cast<const char*>(rest_.data()), size};
    rest_ = rest_.subspan(size);
    return value;
}

}  // namespace railward::telegram
