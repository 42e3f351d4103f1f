#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "common/store/writer.hpp"
#include "common/upload/batch.hpp"

namespace railward::trackside {

store::Format outbox_format();

/// Keeps a unit's records through outages and restarts. When it is full the oldest go, archived or not.
class Outbox final : public upload::Source {
public:
    /// `stream` is new at each start. A file that cannot be used is no reason to stop reporting aspects, so
    /// it is only logged, and tried again.
    Outbox(const std::filesystem::path& file, upload::Stream stream, std::size_t capacity);

    /// Never waits. What the disk has no time for is lost, and an alarm says so once it has.
    void keep(std::vector<records::Record> records);

    std::optional<upload::Batch> waiting(std::size_t room) override;
    void archived(upload::Stream stream, std::uint64_t count) override;

private:
    std::optional<upload::Batch> batch_after(upload::Stream stream, std::uint64_t count,
                                             std::size_t room) const;

    std::filesystem::path file_;
    upload::Stream stream_;
    std::size_t capacity_;
    std::size_t lost_ = 0;
    store::Writer writer_;

    // The courier's thread alone uses these.
    std::optional<store::Database> reader_;
    std::map<upload::Stream, std::uint64_t> confirmed_;  ///< newer than the file's
};

}  // namespace railward::trackside
