#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "common/base/bytes.hpp"

// The field types of docs/protocol.md.
namespace railward::telegram {

class WireWriter {
public:
    WireWriter() { bytes_.reserve(usual_size); }

    void byte(std::uint8_t value) { bytes_.push_back(value); }
    void fixed(std::uint64_t value);
    void number(std::uint64_t value);
    void signed_number(std::int64_t value);
    void text(std::string_view value);

    Bytes& bytes() { return bytes_; }

private:
    static constexpr std::size_t usual_size = 160;

    Bytes bytes_;
};

/// Once a field is cut short or out of range, every later one reads as zero and `is_sound` stays false.
class WireReader {
public:
    explicit WireReader(ByteView bytes) : rest_(bytes) {}

    std::uint8_t byte(std::uint8_t most = UINT8_MAX);
    std::uint64_t fixed();
    std::uint64_t number(std::uint64_t most = UINT64_MAX);
    std::int64_t signed_number(std::int64_t largest_magnitude);
    std::string_view text(std::size_t longest);
    /// Of a list. Each item takes a byte or more, so that a short message cannot ask for much memory.
    std::size_t count(std::size_t most = SIZE_MAX);

    template <class Enum>
    Enum choice() {
        return static_cast<Enum>(byte(static_cast<std::uint8_t>(names_of(Enum{}).size() - 1)));
    }

    void require(bool condition);
    bool is_sound() const { return is_sound_; }
    bool is_finished() const { return is_sound_ && rest_.empty(); }
    ByteView rest() const { return rest_; }

private:
    ByteView rest_;
    bool is_sound_ = true;
};

}  // namespace railward::telegram
