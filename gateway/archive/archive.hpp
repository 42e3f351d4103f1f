#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "common/store/writer.hpp"
#include "gateway/archive/changes.hpp"

namespace railward::gateway {

store::Format archive_format();

/// Keeps every change of a signal, a point or an order. It writes from a thread of its own.
class Archive {
public:
    /// `lines` give names to what their units report, and the keys that check it. Refuses a file that cannot
    /// be used with an `InputError`.
    Archive(const std::filesystem::path& file, std::vector<Line> lines, std::size_t most_waiting = 16'384);

    /// Never waits. What the disk has no time or room for is counted, and noted as a gap once it has.
    /// Trains' reports are not kept.
    void add(std::shared_ptr<const Bytes> telegram, std::int64_t received_ms);

    /// Stores what still waits. Throws an `InputError` if that fails.
    void finish();

private:
    struct Gap {
        std::int64_t from_ms = 0;
        std::int64_t to_ms = 0;
        std::size_t telegrams = 0;

        void operator()(store::Database& database) const;
    };

    KnownLines lines_;
    std::optional<Gap> gap_;
    store::Writer writer_;
};

}  // namespace railward::gateway
