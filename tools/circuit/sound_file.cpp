#include "tools/circuit/sound_file.hpp"

#include <fcntl.h>
#include <sndfile.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/base/draft.hpp"
#include "common/base/error.hpp"
#include "tools/circuit/recording.hpp"
#include "trackside/circuit/meter.hpp"

namespace railward::circuit {
namespace {

constexpr sf_count_t frames_at_a_time = 4096;
constexpr std::int64_t largest_wav = 4'000'000'000;

int subtype_of(Encoding encoding) {
    return std::array{SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32, SF_FORMAT_FLOAT}.at(
        static_cast<std::size_t>(encoding));
}

float largest_sample_of(int format) {
    switch (format & SF_FORMAT_SUBMASK) {
        case SF_FORMAT_PCM_S8:
        case SF_FORMAT_PCM_U8:
            return 127.0F / 128;
        case SF_FORMAT_ULAW:
        case SF_FORMAT_ALAW:
            return 0.98F;
        default:
            return Tuning{}.largest_sample;
    }
}

Descriptor open_to_read(const std::filesystem::path& path) {
    if (is_directory(path)) {
        refuse("{}: is a folder; name a recording", path.string());
    }
    Descriptor opened{path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)};
    if (!opened.is_open()) {
        refuse("{}: cannot be read ({}); check the path", path.string(), std::strerror(errno));
    }
    return opened;
}

void write_to(const Descriptor& descriptor, const std::filesystem::path& path, int container,
              const SoundShape& shape, const std::function<void(std::span<float>)>& fill) {
    if (!descriptor.is_open()) {
        refuse_writing(path, std::strerror(errno));
    }
    SF_INFO info{.samplerate = shape.sample_rate,
                 .channels = 1,
                 .format = container | subtype_of(shape.encoding) | SF_ENDIAN_LITTLE};
    const std::unique_ptr<SNDFILE, CloseSound> file{sf_open_fd(descriptor.number(), SFM_WRITE, &info, 0)};
    if (!file) {
        refuse_writing(path, sf_strerror(nullptr));
    }
    std::vector<float> block(shape.sample_rate / 50);  // short enough to be written in real time
    for (std::int64_t left = shape.samples; left > 0;) {
        const sf_count_t count = std::min(left, std::ssize(block));
        fill(std::span{block}.first(count));
        if (sf_write_float(file.get(), block.data(), count) != count) {
            refuse_writing(path, sf_strerror(file.get()));
        }
        left -= count;
    }
}

}  // namespace

void CloseSound::operator()(SNDFILE* file) const {
    sf_close(file);
}

SoundReader::SoundReader(const std::filesystem::path& path, std::size_t channel,
                         const std::optional<RawLayout>& raw)
    : name_(path == "-" ? "standard input" : path.string()),
      channel_(channel),
      descriptor_(open_to_read(path)) {
    SF_INFO info{};
    if (raw) {
        info = {.samplerate = raw->sample_rate,
                .channels = raw->channels,
                .format = SF_FORMAT_RAW | subtype_of(raw->encoding) | SF_ENDIAN_LITTLE};
    }
    file_.reset(sf_open_fd(descriptor_.number(), SFM_READ, &info, 0));
    if (!file_) {
        refuse(
            "{}: is not a WAV file, or is too short to be one ({}) For samples without a header, give --raw",
            name_, sf_strerror(nullptr));
    }
    // A compressed recording may be small and yet take hours to go through. A stream may not know its length.
    if (info.seekable != 0 && info.frames != SF_COUNT_MAX &&
        Seconds{static_cast<double>(info.frames) / info.samplerate} > Recording::longest) {
        refuse("{}: is longer than the limit of {:g} hours; split it", name_, Recording::longest / 3600_s);
    }
    channels_ = info.channels;
    sample_rate_ = info.samplerate;
    largest_sample_ = largest_sample_of(info.format);
    if (channel_ < 1 || channel_ > channels_) {
        refuse("{}: has no channel {}; give --channel from 1 to {}", name_, channel_, channels_);
    }
    frames_.resize(frames_at_a_time * channels_);
}

std::span<const float> SoundReader::read() {
    const auto samples =
        std::span{frames_}.first(sf_readf_float(file_.get(), frames_.data(), frames_at_a_time));
    if (sf_error(file_.get()) != SF_ERR_NO_ERROR) {
        refuse("{}: is damaged after {:.1f} s ({}) Copy it again", name_,
               static_cast<double>(given_) / sample_rate_, sf_strerror(file_.get()));
    }
    for (std::size_t i = 0; i < samples.size(); ++i, ++given_) {
        samples[i] = frames_[i * channels_ + channel_ - 1];
        if (!std::isfinite(samples[i])) {
            refuse("{}: the sample at {:.3f} s is not a number; check the format, or export it again", name_,
                   static_cast<double>(given_) / sample_rate_);
        }
    }
    return samples;
}

void write_sound(const std::filesystem::path& path, const SoundShape& shape,
                 const std::function<void(std::span<float>)>& fill) {
    std::error_code absent;
    if (path == "-" || is_other(status(path, absent))) {
        const Descriptor stream{path == "-" ? dup(STDOUT_FILENO) : open(path.c_str(), O_WRONLY | O_CLOEXEC)};
        write_to(stream, path, SF_FORMAT_RAW, shape, fill);
        return;
    }
    if (std::cmp_greater(shape.samples * size_of(shape.encoding), largest_wav)) {
        refuse("{}: would be over the 4 GB that WAV can hold; make it shorter, or write to a pipe with -o -",
               path.string());
    }
    DraftFile draft{path};
    write_to(draft.file(), path, SF_FORMAT_WAV, shape, fill);
    draft.publish();
}

}  // namespace railward::circuit
