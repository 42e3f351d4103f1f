#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/names.hpp"

namespace railward::circuit {

/// Raw samples, little-endian, named as sox and ffmpeg name them.
enum class Encoding : std::uint8_t { s16le, s24le, s32le, f32le };
constexpr auto names_of(Encoding /*tag*/) {
    return names("s16le", "s24le", "s32le", "f32le");
}

/// Of one sample, in bytes.
std::size_t size_of(Encoding encoding);

inline constexpr std::size_t most_channels = 64;

struct SampleFormat {
    Encoding encoding{};
    std::size_t channels = 1;
    std::size_t channel = 1;  ///< the receiver's, from 1
};

/// Picks one channel out of bytes that may be cut anywhere.
class RawDecoder {
public:
    explicit RawDecoder(const SampleFormat& format) : format_(format) {}

    /// Appends the samples that `bytes` completes.
    void decode(ByteView bytes, std::vector<float>& samples);

private:
    SampleFormat format_;
    Bytes unread_;
};

/// A whole WAV file of 16 bits.
Bytes to_wav(std::span<const float> samples, int sample_rate);

}  // namespace railward::circuit
