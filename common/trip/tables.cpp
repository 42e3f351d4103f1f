#include "common/trip/tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/hex_id.hpp"
#include "common/crypto/sha256.hpp"
#include "common/line_file/line_file.hpp"
#include "common/telegram/wire.hpp"
#include "common/trip/columns.hpp"

namespace railward::trip {
namespace {

using store::Parameter;
using store::Statement;

constexpr std::array<Table, 5> tables{{
    {"trip",
     "unit, software, simulated, line_name, line_revision, line_fingerprint, started_ms, epoch, driver, key"},
    {"settings", "json"},
    {"samples",
     "at_ms, mode, shadow, alert, hold_epv, cut_traction, service_brake, permitted_kmh, speed_kmh, "
     "speed_low_kmh, speed_high_kmh, odometer_m, position, track, direction, offset_m, behind_m, ahead_m, "
     "lat, "
     "lon, signal, aspect, signal_distance_m, gnss, wheel, link_up, epv_held, brake_demand"},
    {"events",
     "sample, at_ms, kind, state, sentence, cause, target, distance_m, target_speed_kmh, train_speed_kmh, "
     "margin_m, "
     "countdown_s, aspect_age_s"},
    {"train_data", "at_ms, json"},
}};
constexpr const Table& trip_table = tables[0];
constexpr const Table& settings_table = tables[1];
constexpr const Table& samples_table = tables[2];
constexpr const Table& events_table = tables[3];
constexpr const Table& train_data_table = tables[4];

Parameter cell(const Parameter& value) {
    return value;
}
Parameter cell(OrNull<const std::string> column) {
    return column.word.empty() ? Parameter{std::nullopt} : column.word;
}

void make_row(const Header& header, const auto& sink) {
    const std::string key = header.key ? key_to_hex(*header.key) : "";
    sink(trip_table, {header.unit, header.software, header.simulated, header.line_name, header.line_revision,
                      header.line_fingerprint, header.started_ms, hex_id(header.epoch),
                      cell(OrNull{header.driver}), cell(OrNull{key})});
}

std::int64_t make_row(const Sample& sample, const auto& sink) {
    std::int64_t id = 0;
    with_sample_columns(
        sample, [&](const auto&... values) { id = sink(samples_table, {sample.at_ms, cell(values)...}); });
    return id;
}

void make_row(const Event& event, std::int64_t sample, const auto& sink) {
    const Reason reason = event.reason.value_or(Reason{});
    with_reason_columns(reason, [&](const auto&... values) {
        sink(events_table, {sample, event.at_ms, event.kind, event.state, event.sentence,
                            (event.reason ? cell(values) : cell(std::nullopt))...});
    });
}

/// Reads a row's columns one after another.
class Cells {
public:
    explicit Cells(const Statement& row) : row_(&row) {}

    void operator()(auto&&... values) { (get(values), ...); }

    std::int64_t integer() { return row_->integer(next_++); }
    std::int64_t time_ms() { return std::clamp(integer(), -longest_trip_us / 1000, longest_trip_us / 1000); }
    bool is_null() const { return row_->is_null(next_); }

private:
    void get(bool& flag) { flag = integer() != 0; }
    void get(double& figure) { figure = row_->number(next_++); }
    void get(std::int64_t& number) { number = integer(); }
    void get(std::string& text) { text = row_->text(next_++); }
    void get(OrNull<std::string> column) { get(column.word); }
    template <class T>
    void get(std::optional<T>& maybe) {
        if (is_null()) {
            ++next_;
        } else {
            get(maybe.emplace());
        }
    }

    const Statement* row_;
    int next_ = 0;
};

void read_trip_row(const store::Database& database, Contents& contents) {
    Statement row = database.query(
        "SELECT unit, software, simulated, line_name, line_revision, line_fingerprint, started_ms, "
        "duration_ms"
        " FROM trip");
    if (!row.next()) {
        return;
    }
    Header header;
    Cells cells{row};
    cells(header.unit, header.software, header.simulated, header.line_name, header.line_revision,
          header.line_fingerprint, header.started_ms);
    if (!cells.is_null()) {
        contents.duration_ms = cells.time_ms();
    }
    contents.header = std::move(header);
}

/// The header alone would not do: a unit's clock may start from the same time at each power-up.
std::uint64_t epoch_for(const Contents& contents) {
    constexpr std::size_t telling_samples = 8;
    Bytes beginning = to_record(*contents.header).payload;
    for (std::size_t i = 0; i < std::min(contents.samples.size(), telling_samples); ++i) {
        const Bytes sample = join_block(0, 0, std::array{to_record(contents.samples[i])});
        beginning.insert(beginning.end(), sample.begin(), sample.end());
    }
    const crypto::Digest digest = crypto::sha256(beginning);
    return telegram::WireReader{digest}.fixed();
}

}  // namespace

std::span<const Table> readable_tables() {
    return tables;
}

std::string placeholders(std::size_t count) {
    std::string list = "?";
    for (std::size_t i = 1; i < count; ++i) {
        list += ", ?";
    }
    return list;
}

std::optional<std::int64_t> make_rows(const Block& block, const RowSink& sink) {
    Contents read;
    std::int64_t sample = 0;
    for (std::size_t i = 0; i < block.records.size() && read_record(block.records[i], read); ++i) {
        const auto row = [&](const Table& table, store::Parameters values) { return sink(i, table, values); };
        switch (block.records[i].kind) {
            case Kind::header:
                make_row(*read.header, row);
                break;
            case Kind::settings:
                row(settings_table, {read.settings});
                break;
            case Kind::sample:
                sample = make_row(read.samples.back(), row);
                break;
            case Kind::event:
                make_row(read.events.back(), sample, row);
                break;
            case Kind::train_data:
                row(train_data_table, {read.trains.back().at_ms, read.trains.back().json});
                break;
            default:
                break;
        }
    }
    return read.duration_ms;
}

Contents read_unsigned_tables(const store::Database& database) {
    Contents contents;
    read_trip_row(database, contents);

    std::vector<std::int64_t> sample_ids;
    Statement row =
        database.query(fmt::format("SELECT id, {} FROM samples ORDER BY id", samples_table.columns));
    while (row.next()) {
        Cells cells{row};
        sample_ids.push_back(cells.integer());
        contents.samples.push_back({cells.time_ms()});
        with_sample_columns(contents.samples.back(), cells);
    }
    row = database.query(
        "SELECT sample, at_ms, kind, state, sentence, cause, target, distance_m, target_speed_kmh"
        " FROM events ORDER BY id");
    while (row.next()) {
        Cells cells{row};
        const auto sample = std::ranges::lower_bound(sample_ids, cells.integer()) - sample_ids.begin();
        Event& event = contents.events.emplace_back(
            Event{.at_ms = cells.time_ms(), .sample = static_cast<std::size_t>(sample)});
        cells(event.kind, event.state, event.sentence);
        if (!cells.is_null()) {
            Reason& reason = event.reason.emplace();
            cells(reason.cause, reason.target, reason.distance_m, reason.target_speed_kmh);
        }
    }
    row = database.query("SELECT at_ms, json FROM train_data ORDER BY id");
    while (row.next()) {
        contents.trains.push_back({Cells{row}.time_ms(), row.text(1)});
    }
    if (contents.header) {
        contents.header->epoch = epoch_for(contents);
    }
    return contents;
}

}  // namespace railward::trip
