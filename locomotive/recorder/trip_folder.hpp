#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "common/upload/batch.hpp"

namespace railward::recorder {

/// A unit's trip logs as the archive's source: the oldest first, the running one last, each its own stream.
/// Simulated trips, other units' and any other files are left alone.
class TripFolder final : public upload::Source {
public:
    /// The folder is that of the `running` trip, and is not touched before the first call of `waiting`. While
    /// its logs take more than `limit` bytes, or its disk is nearly full, the oldest that the archive has is
    /// dropped, once the archive has said so again.
    TripFolder(const std::filesystem::path& running, std::string unit, std::uintmax_t limit);
    TripFolder(const TripFolder&) = delete;
    TripFolder& operator=(const TripFolder&) = delete;
    ~TripFolder() override;

    std::optional<upload::Batch> waiting(std::size_t room) override;
    void archived(upload::Stream stream, std::uint64_t count) override;

    /// The running trip has ended, and the archive has all of it. For any thread.
    bool is_all_archived() const;

private:
    class Logs;
    std::unique_ptr<Logs> logs_;
};

}  // namespace railward::recorder
