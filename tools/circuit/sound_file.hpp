#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/base/descriptor.hpp"
#include "trackside/circuit/sample_format.hpp"

struct sf_private_tag;

// Sound files, through libsndfile. The path "-" is standard input or output.
namespace railward::circuit {

/// What a file without a header cannot say of itself.
struct RawLayout {
    Encoding encoding{};
    int sample_rate = 32000;
    int channels = 1;
};

struct CloseSound {
    void operator()(sf_private_tag* file) const;
};

/// One channel of a recording. Whatever is wrong with it is refused with an `InputError`.
class SoundReader {
public:
    /// `channel` counts from 1.
    SoundReader(const std::filesystem::path& path, std::size_t channel, const std::optional<RawLayout>& raw);

    const std::string& name() const { return name_; }
    int sample_rate() const { return sample_rate_; }
    /// The least that the file's depth makes of a positive sample at its limit.
    float largest_sample() const { return largest_sample_; }

    /// The next samples, valid until the next call. None at the end.
    std::span<const float> read();

private:
    std::string name_;
    std::size_t channel_;
    std::size_t channels_ = 1;
    int sample_rate_ = 0;
    float largest_sample_ = 0;
    std::int64_t given_ = 0;
    Descriptor descriptor_;
    std::unique_ptr<sf_private_tag, CloseSound> file_;
    std::vector<float> frames_;
};

struct SoundShape {
    Encoding encoding{};
    int sample_rate = 32000;
    std::int64_t samples = 0;
};

/// Writes a WAV file whole or not at all; to standard output or a pipe it writes raw samples.
void write_sound(const std::filesystem::path& path, const SoundShape& shape,
                 const std::function<void(std::span<float>)>& fill);

}  // namespace railward::circuit
