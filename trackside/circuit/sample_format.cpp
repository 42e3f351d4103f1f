#include "trackside/circuit/sample_format.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace railward::circuit {
namespace {

/// Fills `samples` from the first `Size` bytes of each frame.
template <std::size_t Size, bool IsFloat = false>
void convert(const std::uint8_t* bytes, std::size_t frame, std::span<float> samples) {
    static_assert(std::endian::native == std::endian::little);
    for (float& sample : samples) {
        std::uint32_t word = 0;
        std::memcpy(&word, bytes, Size);
        word <<= 32 - 8 * Size;  // so that every depth has the same full scale
        sample = IsFloat ? std::bit_cast<float>(word)
                         : static_cast<float>(std::bit_cast<std::int32_t>(word)) * 0x1p-31F;
        bytes += frame;
    }
}

}  // namespace

std::size_t size_of(Encoding encoding) {
    return std::array<std::size_t, 4>{2, 3, 4, 4}.at(static_cast<std::size_t>(encoding));
}

void RawDecoder::decode(ByteView bytes, std::vector<float>& samples) {
    const std::size_t size = size_of(format_.encoding);
    const std::size_t frame = size * format_.channels;
    unread_.insert(unread_.end(), bytes.begin(), bytes.end());
    const std::size_t frames = unread_.size() / frame;
    if (frames == 0) {
        return;
    }
    samples.resize(samples.size() + frames);
    constexpr std::array converters{&convert<2>, &convert<3>, &convert<4>, &convert<4, true>};
    converters.at(static_cast<std::size_t>(format_.encoding))(&unread_[size * (format_.channel - 1)], frame,
                                                              std::span{samples}.last(frames));
    unread_.erase(unread_.begin(), unread_.begin() + static_cast<std::ptrdiff_t>(frames * frame));
}

Bytes to_wav(std::span<const float> samples, int sample_rate) {
    Bytes wav;
    const auto text = [&](std::string_view letters) {
        wav.insert(wav.end(), letters.begin(), letters.end());
    };
    const auto number = [&](std::size_t value, unsigned size) {
        for (unsigned i = 0; i < size; ++i) {
            wav.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
        }
    };
    text("RIFF");
    number(36 + 2 * samples.size(), 4);
    text("WAVEfmt ");
    number(16, 4);
    number(1, 2);  // PCM
    number(1, 2);  // channels
    number(sample_rate, 4);
    number(std::size_t{2} * sample_rate, 4);
    number(2, 2);
    number(16, 2);
    text("data");
    number(2 * samples.size(), 4);
    for (const float sample : samples) {
        number(std::isnan(sample) ? 0 : std::lrint(std::clamp(sample * 32768, -32768.0F, 32767.0F)), 2);
    }
    return wav;
}

}  // namespace railward::circuit
