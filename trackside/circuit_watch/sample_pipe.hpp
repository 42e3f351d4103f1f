#pragma once

#include <filesystem>
#include <mutex>
#include <thread>
#include <vector>

#include "common/base/descriptor.hpp"
#include "trackside/circuit/sample_format.hpp"

namespace railward::circuit {

/// Reads raw samples from a named pipe on a thread of its own. Writers may come and go.
class SamplePipe {
public:
    /// Makes the pipe if there is none, and refuses a path that is anything else. Of the samples that are not
    /// taken, only the newest `most_waiting` are kept.
    SamplePipe(std::filesystem::path path, const SampleFormat& format, std::size_t most_waiting);

    /// Replaces `samples` with those that have come since the last call. Never waits for the pipe.
    void take(std::vector<float>& samples);

private:
    void read_one_writer(const Descriptor& pipe, const std::stop_token& stop);

    std::filesystem::path path_;
    SampleFormat format_;
    std::size_t most_waiting_;
    std::mutex mutex_;  ///< never held while the pipe is touched
    std::vector<float> waiting_;
    std::jthread thread_;
};

}  // namespace railward::circuit
