#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "common/store/writer.hpp"
#include "gateway/archive/changes.hpp"
#include "gateway/archive/uploads.hpp"

namespace railward::gateway {

store::Format archive_format();

/// Keeps every change of a signal, a point or an order, and the records that units upload. It writes from a
/// thread of its own.
class Archive {
public:
    /// `lines` give names to what their units report, and the keys that check it. Refuses a file that cannot
    /// be used with an `InputError`.
    Archive(const std::filesystem::path& file, std::vector<Line> lines, std::size_t most_waiting = 16'384);

    /// Never waits. What the disk has no time or room for is counted, and noted as a gap once it has.
    /// Trains' reports are not kept.
    void add(std::shared_ptr<const Bytes> telegram, std::int64_t received_ms);
    /// The same, for a telegram that belongs to another depot: it waits in transit.
    void add_for(std::string depot, std::shared_ptr<const Bytes> telegram, std::int64_t received_ms);
    /// From another gateway, which keeps them until `stored` has been called, on the archive's thread. Never
    /// waits: false if the disk has too much to do already.
    bool add_relayed(std::vector<Change> changes, std::function<void()> stored);

    /// Before any upload: gives the records of one kind a place. Alarms have one already.
    void file_with(records::Kind kind, Filer filer) { filers_[kind] = std::move(filer); }

    /// Is told, on the archive's thread, how many records of the batch's stream are on the disk; or none, if
    /// the batch was malformed.
    using Committed = std::function<void(std::optional<std::uint64_t> count)>;
    /// Files a packed batch. Never waits: false if the disk has too much to do already.
    bool upload(Uploader from, Bytes packed, Committed committed);

    /// For any thread but the archive's. Returns once all of `work` is on the disk. If it throws, none of it
    /// is, and this throws the same. `work` may run more than once, so it should change only the database and
    /// its own result. Throws a `store::DiskError` if the disk fails.
    void commit(const std::function<void(store::Database&)>& work);

    const std::filesystem::path& file() const { return file_; }
    /// As they are now. The reference stays good, and its content the same, for as long as the archive.
    const KnownLines& lines() const { return *newest_lines_; }
    /// For any thread. Adds a line, in place of any with the same fingerprint.
    void learn(Line line);
    /// Empty while the disk keeps up.
    std::string trouble() const { return writer_.trouble(); }

    /// Stores what still waits. Throws an `InputError` if that fails.
    void finish();

private:
    struct Gap {
        std::int64_t from_ms = 0;
        std::int64_t to_ms = 0;
        std::size_t telegrams = 0;

        void operator()(store::Database& database) const;
    };

    /// Trains' reports are passed over.
    void keep(ByteView telegram, std::int64_t received_ms, store::Writer::Record record);

    std::filesystem::path file_;
    std::mutex learning_;
    std::list<KnownLines> lines_;
    std::atomic<const KnownLines*> newest_lines_;
    Filers filers_;
    std::optional<Gap> gap_;
    store::Writer writer_;
};

}  // namespace railward::gateway
