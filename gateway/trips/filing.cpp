#include "gateway/trips/filing.hpp"

#include <algorithm>

#include "common/base/error.hpp"
#include "common/base/hex_id.hpp"
#include "common/trip/file.hpp"
#include "gateway/trips/examiner.hpp"

namespace railward::trips {
namespace {

using store::Database;
using Blocks = std::span<const Bytes>;

/// In bytes; far more than a telegram has room for.
constexpr std::size_t longest_unit_name = 256;
constexpr std::int64_t day_ms = 86'400'000;
/// Findings of a broken chain stand where the proof ends. One of an altered file stands before the start.
constexpr std::int64_t before_the_start_ms = -1;

trip::Header header_of(Blocks blocks) {
    trip::Contents contents;
    if (!blocks.empty()) {
        trip::read_block(blocks.front(), contents);
    }
    if (!contents.header || contents.header->started_ms < -records::largest_time_ms ||
        contents.header->started_ms > records::largest_time_ms) {
        refuse(
            "the trip's first block is missing or unreadable, so nothing says whose it is; bring another "
            "copy");
    }
    if (contents.header->unit.size() > longest_unit_name) {
        refuse(
            "the unit's name is longer than the limit of {} bytes, so no locomotive wrote it; bring another "
            "copy",
            longest_unit_name);
    }
    return *contents.header;
}

/// The key against which a trip is to be checked, if the line data has one.
std::optional<PublicKey> key_for(const trip::Header& header, const TrainKeys& keys) {
    const auto [first, last] = keys.equal_range(header.unit);
    if (!header.key || first == last) {
        return std::nullopt;
    }
    if (std::any_of(first, last, [&](const auto& known) { return known.second == header.key; })) {
        return header.key;
    }
    // A simulation makes its own keys, and does not pretend otherwise.
    return header.simulated ? std::nullopt : std::optional{first->second};
}

/// One row of `trips`, with all that hangs on it.
class StoredTrip {
public:
    StoredTrip(Database& database, TripId trip) : database_(&database), id_(number_of(trip)) {
        store::Statement row =
            database.query("SELECT blocks, started_ms, is_copy FROM trips WHERE id = ?", {id_});
        if (!row.next()) {
            refuse("trip {} is no longer in the archive", id_);
        }
        blocks_ = row.integer(0);
        started_ms_ = row.integer(1);
        is_copy_ = row.integer(2) != 0;
    }

    static StoredTrip begin(Database& database, const trip::Header& header, const TrainKeys& keys,
                            bool is_copy) {
        const std::optional<PublicKey> key = key_for(header, keys);
        const std::int64_t id = database.insert(
            "INSERT INTO trips (unit, epoch, started_ms, simulated, line_name, line_fingerprint, key_known,"
            " is_copy, checker, examiner) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            {header.unit, hex_id(header.epoch), header.started_ms, header.simulated, header.line_name,
             header.line_fingerprint, key.has_value(), is_copy, ByteView{trip::ChainChecker{key}.save()},
             ByteView{Examiner{}.save()}});
        return {database, TripId{id}};
    }

    TripId id() const { return TripId{id_}; }
    std::size_t size() const { return blocks_; }

    /// Whether it has nothing else where these blocks belong.
    bool agrees_with(Blocks blocks, std::size_t first = 0) const {
        store::Statement row = select_blocks(first, first + blocks.size());
        return std::ranges::all_of(blocks.first(std::min(blocks.size(), blocks_ - first)),
                                   [&](const Bytes& block) { return row.next() && row.bytes(0) == block; });
    }

    std::vector<Bytes> first_blocks(std::size_t count) const {
        std::vector<Bytes> blocks;
        for (store::Statement row = select_blocks(0, count); row.next();) {
            blocks.push_back(row.bytes(0));
        }
        return blocks;
    }

    void append(Blocks blocks, std::int64_t now_ms) {
        store::Statement row = database_->query("SELECT checker, examiner FROM trips WHERE id = ?", {id_});
        row.next();
        auto checker = trip::ChainChecker::restore(row.bytes(0));
        auto examiner = Examiner::restore(row.bytes(1));
        row.next();

        const bool was_broken = checker.fault().has_value();
        const std::size_t first = blocks_;
        checker.add_all(blocks);
        for (const Bytes& block : blocks) {
            database_->run("INSERT INTO trip_blocks VALUES (?, ?, ?)", {id_, blocks_++, ByteView{block}});
        }
        const std::size_t sound = checker.fault() && !was_broken
                                      ? std::clamp<std::size_t>(checker.link().blocks, first, blocks_) - first
                                      : blocks.size();
        examine(examiner, blocks.first(sound));
        if (checker.fault() && !was_broken) {
            const std::int64_t proven_ms = examiner.summary().duration_ms;
            note({FindingKind::broken_chain, proven_ms, proven_ms,
                  fmt::format("Nothing is proven from here on: {}.", checker.fault()->sentence)});
            examine(examiner, blocks.subspan(sound));
        }

        const Summary summary = examiner.summary();
        database_->run(
            "UPDATE trips SET blocks = ?, received_ms = ?, integrity = ?, ended = ?, duration_ms = ?,"
            " distance_m = ?, top_kmh = ?, checker = ?, examiner = ? WHERE id = ?",
            {blocks_, now_ms, name_of(checker.integrity()), summary.ended, summary.duration_ms,
             summary.distance_m, summary.top_kmh, ByteView{checker.save()}, ByteView{examiner.save()}, id_});
    }

    /// Whether the chain is sound so far, and would not be with these blocks after it.
    bool would_be_broken_by(Blocks further) const {
        trip::ChainChecker trial = saved_checker();
        const bool is_sound = !trial.fault();
        trial.add_all(further);
        return is_sound && trial.fault();
    }

    /// Empty unless the chain is broken.
    std::string fault() const { return saved_checker().fault().value_or(trip::Fault{}).sentence; }

    /// A new finding wants a new review.
    void note(const Finding& finding) {
        const std::string_view kind = name_of(finding.kind);
        database_->run(
            "UPDATE trip_findings SET until_ms = ?, sentence = ? WHERE trip = ? AND kind = ? AND at_ms = ?",
            {finding.until_ms, finding.sentence, id_, kind, finding.at_ms});
        if (database_->changes() == 0) {
            database_->run("INSERT INTO trip_findings VALUES (?, ?, ?, ?, ?)",
                           {id_, kind, finding.at_ms, finding.until_ms, finding.sentence});
            database_->run("UPDATE trips SET reviewed_ms = NULL, reviewed_by = NULL WHERE id = ?", {id_});
        }
    }

private:
    trip::ChainChecker saved_checker() const {
        store::Statement row = database_->query("SELECT checker FROM trips WHERE id = ?", {id_});
        row.next();
        return trip::ChainChecker::restore(row.bytes(0));
    }

    store::Statement select_blocks(std::size_t first, std::size_t end) const {
        return database_->query(
            "SELECT bytes FROM trip_blocks WHERE trip = ? AND position >= ? AND position < ? ORDER BY "
            "position",
            {id_, first, end});
    }

    void examine(Examiner& examiner, Blocks blocks) {
        const Observations news = examiner.read(trip::read_blocks(blocks));
        for (const Finding& finding : news.findings) {
            note(finding);
        }
        for (const auto& [driver, at_ms] : news.drivers) {
            database_->run("INSERT OR IGNORE INTO trip_drivers VALUES (?, ?, ?)", {id_, driver, at_ms});
        }
        // The fleet's figures count each trip once.
        if (!is_copy_) {
            count_for_fleet(news);
        }
    }

    void count_for_fleet(const Observations& news) {
        for (const Observations::SignalWarning& warning : news.warnings) {
            database_->run(
                "INSERT INTO signal_warnings VALUES (?, ?, ?, ?, ?, ?, ?)"
                " ON CONFLICT DO UPDATE SET braked = max(braked, excluded.braked)",
                {id_, warning.at_ms, warning.signal, warning.next_signal, warning.braked, warning.lat,
                 warning.lon});
        }
        for (const Observations::Coverage& seen : news.coverage) {
            database_->run(
                "INSERT INTO coverage VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET"
                " passages = passages + excluded.passages, no_link = no_link + excluded.no_link,"
                " no_gnss = no_gnss + excluded.no_gnss",
                {(started_ms_ + seen.at_ms) / day_ms, seen.square, seen.at.lat, seen.at.lon, seen.entered,
                 seen.no_link, seen.no_gnss});
        }
    }

    Database* database_;
    std::int64_t id_;
    std::size_t blocks_ = 0;
    std::int64_t started_ms_ = 0;
    bool is_copy_ = false;
};

// A copy that differs is kept beside the other, so that a falsified one can neither replace the true trip nor
// keep it out, whichever comes first.
Receipt shelve(Database& database, Blocks blocks, const TrainKeys& keys, std::int64_t now_ms) {
    const trip::Header header = header_of(blocks);
    // Two simulations with one seed have one epoch, so the start counts too.
    std::vector<TripId> copies;
    for (store::Statement row = database.query(
             "SELECT id FROM trips WHERE unit = ? AND epoch = ? AND started_ms = ? ORDER BY id",
             {header.unit, hex_id(header.epoch), header.started_ms});
         row.next();) {
        copies.push_back(TripId{row.integer(0)});
    }
    for (const TripId copy : copies) {
        StoredTrip stored{database, copy};
        if (!stored.agrees_with(blocks)) {
            continue;
        }
        if (stored.size() >= blocks.size()) {
            return {copy, Arrival::already_stored};
        }
        if (const Blocks further = blocks.subspan(stored.size()); !stored.would_be_broken_by(further)) {
            stored.append(further, now_ms);
            return {copy, Arrival::completed};
        }
    }
    StoredTrip stored = StoredTrip::begin(database, header, keys, !copies.empty());
    stored.append(blocks, now_ms);
    return {stored.id(), copies.empty() ? Arrival::stored : Arrival::differing_copy};
}

void file_block(Database& database, const gateway::Origin& origin, const Bytes& block,
                const TrainKeys& keys) {
    const std::string stream = hex_id(origin.stream);
    std::optional<StoredTrip> stored;
    if (store::Statement row = database.query("SELECT trip FROM trip_streams WHERE unit = ? AND stream = ?",
                                              {origin.unit, stream});
        row.next()) {
        stored.emplace(database, TripId{row.integer(0)});
    }

    const std::size_t position = origin.number - 1;
    const Blocks only{&block, 1};
    if (stored && position >= stored->size()) {
        stored->append(only, origin.received_ms);
        return;
    }
    // An imported file has got ahead of the upload.
    if (stored && stored->agrees_with(only, position)) {
        return;
    }
    std::vector<Bytes> blocks = stored ? stored->first_blocks(position) : std::vector<Bytes>{};
    blocks.push_back(block);
    if (const std::string unit = header_of(blocks).unit; unit != origin.unit) {
        refuse("it is a trip of {}, which only that unit may upload", unit);
    }
    const Receipt receipt = shelve(database, blocks, keys, origin.received_ms);
    database.run("REPLACE INTO trip_streams VALUES (?, ?, ?)",
                 {origin.unit, stream, number_of(receipt.trip)});
}

}  // namespace

TrainKeys train_keys(const gateway::KnownLines& lines) {
    TrainKeys keys;
    for (const auto& [fingerprint, line] : lines) {
        for (const Unit& unit : line.data().units) {
            if (unit.role == Role::train && unit.key) {
                keys.emplace(unit.id, *unit.key);
            }
        }
    }
    return keys;
}

gateway::Filer trip_filer(TrainKeys keys) {
    return [keys = std::move(keys)](Database& database, const gateway::Origin& origin,
                                    const records::Record& record) {
        file_block(database, origin, record.payload, keys);
    };
}

Delivery read_delivery(const std::filesystem::path& file) {
    std::error_code shows_when_opening;
    if (const auto size = file_size(file, shows_when_opening);
        !shows_when_opening && size > largest_trip_file) {
        refuse("{}: is larger than the limit of {} MiB for a trip log; check the path", file.string(),
               largest_trip_file >> 20U);
    }
    trip::Verification checked = trip::verify_file(file);
    try {
        header_of(checked.blocks);
    } catch (const InputError& error) {
        refuse("{}: {}", file.string(), error.what());
    }
    return {std::move(checked.blocks), checked.fault ? checked.fault->sentence : ""};
}

Receipt import_trip(Database& database, const Delivery& delivery, const TrainKeys& keys,
                    std::int64_t now_ms) {
    Receipt receipt = shelve(database, delivery.blocks, keys, now_ms);
    StoredTrip stored{database, receipt.trip};
    receipt.fault = stored.fault();
    if (receipt.fault.empty() && !delivery.file_fault.empty()) {
        receipt.fault = delivery.file_fault;
        stored.note({FindingKind::broken_chain, before_the_start_ms, before_the_start_ms,
                     fmt::format("An imported file of this trip had been altered: {}. The depot shows the "
                                 "records as the locomotive wrote them.",
                                 delivery.file_fault)});
    }
    return receipt;
}

std::string describe(const Receipt& receipt) {
    constexpr auto sentences =
        names("Stored as trip {}.", "Trip {} was stored in part, and now has the rest.",
              "It is stored already, as trip {}.",
              "It differs from the copy that was stored before, and is kept beside it as trip {}.");
    const std::string text =
        fmt::format(fmt::runtime(sentences.at(slot(receipt.arrival))), number_of(receipt.trip));
    return receipt.fault.empty() ? text
                                 : fmt::format("{} It is not as it was signed: {}.", text, receipt.fault);
}

}  // namespace railward::trips
