#include "trackside/circuit_watch/sample_pipe.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "common/base/error.hpp"

namespace railward::circuit {
namespace {

constexpr Seconds patience = 0.1_s;

Descriptor open_pipe(const std::filesystem::path& path) {
    std::error_code gone;
    return Descriptor{is_fifo(path, gone) ? open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1};
}

bool names_same_file(const Descriptor& opened, const std::filesystem::path& path) {
    struct stat held{};
    struct stat named{};
    return fstat(opened.number(), &held) == 0 && stat(path.c_str(), &named) == 0 &&
           held.st_ino == named.st_ino && held.st_dev == named.st_dev;
}

}  // namespace

SamplePipe::SamplePipe(std::filesystem::path path, const SampleFormat& format, std::size_t most_waiting)
    : path_(std::move(path)), format_(format), most_waiting_(most_waiting) {
    if ((mkfifo(path_.c_str(), 0600) != 0 && errno != EEXIST) || access(path_.c_str(), R_OK) != 0) {
        refuse("{}: cannot be used as a pipe ({}); check samples.pipe", path_.string(), std::strerror(errno));
    }
    if (!is_fifo(path_)) {
        refuse("{}: is not a named pipe; remove it, or use `railward circuit analyse` for a recording",
               path_.string());
    }
    thread_ = std::jthread{[this](const std::stop_token& stop) {
        // It is opened again before it is closed, so that a new writer never finds it without a reader.
        for (Descriptor pipe = open_pipe(path_); !stop.stop_requested(); pipe = open_pipe(path_)) {
            if (pipe.is_open()) {
                read_one_writer(pipe, stop);
            } else {
                std::this_thread::sleep_for(std::chrono::duration<double>{patience.si()});
            }
        }
    }};
}

void SamplePipe::take(std::vector<float>& samples) {
    samples.clear();
    const std::scoped_lock lock{mutex_};
    waiting_.swap(samples);
}

void SamplePipe::read_one_writer(const Descriptor& pipe, const std::stop_token& stop) {
    RawDecoder decoder{format_};  // anew, since the last writer may have ended in the middle of a sample
    Bytes bytes(65'536);
    std::vector<float> samples;
    while (!stop.stop_requested()) {
        if (!pipe.wait_readable(patience)) {
            if (!names_same_file(pipe, path_)) {
                return;
            }
            continue;
        }
        const ssize_t got = read(pipe.number(), bytes.data(), bytes.size());
        if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR)) {
            return;
        }
        samples.clear();
        decoder.decode(ByteView{bytes}.first(std::max<ssize_t>(got, 0)), samples);
        const std::scoped_lock lock{mutex_};
        waiting_.insert(waiting_.end(), samples.begin(), samples.end());
        if (waiting_.size() > most_waiting_) {
            waiting_.erase(waiting_.begin(), waiting_.end() - static_cast<std::ptrdiff_t>(most_waiting_));
        }
    }
}

}  // namespace railward::circuit
