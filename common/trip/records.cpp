#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "common/line_file/line_file.hpp"
#include "common/packing/packing.hpp"
#include "common/telegram/wire.hpp"
#include "common/trip/block.hpp"
#include "common/trip/columns.hpp"

// The payloads of the records that `Contents` holds.
namespace railward::trip {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

/// Each of these takes one byte. The list is part of the format; any other word is spelled out.
constexpr auto usual_words =
    names("", "start_up", "full", "shunting", "passing_stop", "call_on", "trip", "recovery", "isolated",
          "none", "overspeed", "warning", "service_brake", "emergency_brake", "unknown", "ambiguous",
          "located", "forward", "backward", "stop", "dark", "caution", "clear", "expired", "unsupervised",
          "absent", "distrusted", "trusted", "dead", "slipping", "good");

/// A figure is a whole number of one of these parts of its unit, unless that would change it.
constexpr std::array<double, 3> parts_in_one{1e2, 1e3, 1e7};
constexpr std::int64_t forms = parts_in_one.size() + 1;
constexpr std::int64_t most_parts = std::int64_t{1} << 50U;
constexpr std::int64_t no_figure = 0;
constexpr std::int64_t exact_figure = forms;

/// Small, because an upload that is cut off sends its block again from the start.
constexpr std::size_t line_piece = 16'384;
constexpr std::int64_t latest_start_ms = std::int64_t{1} << 48U;

void put(WireWriter& out, bool flag) {
    out.byte(flag ? 1 : 0);
}
void get(WireReader& in, bool& flag) {
    flag = in.byte(1) == 1;
}

void put(WireWriter& out, std::optional<bool> flag) {
    out.byte(flag ? static_cast<std::uint8_t>(*flag) : 2);
}
void get(WireReader& in, std::optional<bool>& flag) {
    const std::uint8_t code = in.byte(2);
    flag = code == 2 ? std::nullopt : std::optional{code == 1};
}

void put(WireWriter& out, const std::string& word) {
    const auto usual = std::ranges::distance(usual_words.begin(), std::ranges::find(usual_words, word));
    out.byte(static_cast<std::uint8_t>(usual));
    if (usual == std::ssize(usual_words)) {
        out.text(word);
    }
}
void get(WireReader& in, std::string& word) {
    const std::size_t usual = in.byte(usual_words.size());
    word = usual < usual_words.size() ? usual_words[usual] : in.text(largest_block);
}

void put(WireWriter& out, OrNull<const std::string> column) {
    put(out, column.word);
}
void get(WireReader& in, OrNull<std::string> column) {
    get(in, column.word);
}

void put(WireWriter& out, std::optional<double> figure) {
    if (!figure || !std::isfinite(*figure)) {
        out.signed_number(no_figure);
        return;
    }
    for (std::int64_t form = 1; form < forms; ++form) {
        const double parts = std::round(*figure * parts_in_one[form - 1]);
        if (std::abs(parts) < most_parts && parts / parts_in_one[form - 1] == *figure) {
            out.signed_number(static_cast<std::int64_t>(parts) * forms + form);
            return;
        }
    }
    out.signed_number(exact_figure);
    out.fixed(std::bit_cast<std::uint64_t>(*figure));
}
void get(WireReader& in, std::optional<double>& figure) {
    const std::int64_t code = in.signed_number(most_parts * forms);
    if (const std::int64_t form = (code % forms + forms) % forms; form != 0) {
        const std::int64_t parts = (code - form) / forms;
        figure = static_cast<double>(parts) / parts_in_one[form - 1];
    } else if (code != no_figure) {
        figure = std::bit_cast<double>(in.fixed());
        in.require(code == exact_figure && std::isfinite(*figure));
    }
}

auto putting(WireWriter& out) {
    return [&out](const auto&... values) { (put(out, values), ...); };
}
auto getting(WireReader& in) {
    return [&in](auto&&... values) { (get(in, values), ...); };
}

bool read_header(WireReader in, Contents& contents) {
    Header header;
    bool is_signed = false;
    getting(in)(header.unit, header.driver, header.software, header.simulated, header.line_name,
                header.line_fingerprint, is_signed);
    header.epoch = in.fixed();
    header.started_ms = in.signed_number(latest_start_ms);
    header.line_revision = in.signed_number(INT64_MAX);
    if (is_signed) {
        std::ranges::generate(header.key.emplace(), [&] { return in.byte(); });
    }
    if (!in.is_finished() || contents.header) {
        return false;
    }
    contents.header = std::move(header);
    return true;
}

bool read_sample(WireReader in, std::int64_t at_ms, Contents& contents) {
    Sample& sample = contents.samples.emplace_back();
    sample.at_ms = at_ms;
    with_sample_columns(sample, getting(in));
    if (!in.is_finished()) {
        contents.samples.pop_back();
    }
    return in.is_finished();
}

bool read_event(WireReader in, std::int64_t at_ms, Contents& contents) {
    Event event{at_ms};
    bool has_reason = false;
    getting(in)(event.kind, event.state, event.sentence, has_reason);
    if (has_reason) {
        with_reason_columns(event.reason.emplace(), getting(in));
    }
    if (!in.is_finished() || contents.samples.empty()) {
        return false;
    }
    event.sample = contents.samples.size() - 1;
    contents.events.push_back(std::move(event));
    return true;
}

}  // namespace

Record to_record(const Header& header) {
    WireWriter out;
    putting(out)(header.unit, header.driver, header.software, header.simulated, header.line_name,
                 header.line_fingerprint, header.key.has_value());
    out.fixed(header.epoch);
    out.signed_number(header.started_ms);
    out.signed_number(header.line_revision);
    if (header.key) {
        out.bytes().insert(out.bytes().end(), header.key->begin(), header.key->end());
    }
    return {Kind::header, 0, std::move(out.bytes())};
}

Record to_record(const Sample& sample) {
    WireWriter out;
    with_sample_columns(sample, putting(out));
    return {Kind::sample, sample.at_ms * 1000, std::move(out.bytes())};
}

Record to_record(const Event& event) {
    WireWriter out;
    putting(out)(event.kind, event.state, event.sentence, event.reason.has_value());
    if (event.reason) {
        with_reason_columns(*event.reason, putting(out));
    }
    return {Kind::event, event.at_ms * 1000, std::move(out.bytes())};
}

Record to_record(const TrainEntry& train) {
    return {Kind::train_data, train.at_ms * 1000, {train.json.begin(), train.json.end()}};
}

Record gap_record(std::int64_t at_us, std::uint64_t lost_records) {
    WireWriter out;
    out.number(std::min<std::uint64_t>(lost_records, UINT32_MAX));
    return {Kind::gap, at_us, std::move(out.bytes())};
}

std::vector<Record> line_records(std::string_view line_file) {
    WireWriter packed;
    packed.number(line_file.size());
    std::ranges::copy(packing::pack(Bytes{line_file.begin(), line_file.end()}),
                      std::back_inserter(packed.bytes()));

    std::vector<Record> pieces;
    for (ByteView rest = packed.bytes(); !rest.empty();) {
        const ByteView piece = rest.first(std::min(rest.size(), line_piece));
        pieces.push_back({Kind::line, 0, {piece.begin(), piece.end()}});
        rest = rest.subspan(piece.size());
    }
    return pieces;
}

std::optional<std::string> unpack_line(ByteView packed) {
    WireReader in{packed};
    const std::size_t size = in.number(largest_line_file);
    const std::optional<Bytes> text = packing::unpack(in.rest(), size);
    return text ? std::optional{std::string{text->begin(), text->end()}} : std::nullopt;
}

bool read_record(const RecordView& record, Contents& contents) {
    const ByteView payload = record.payload;
    const std::int64_t at_ms = nearest_ms(record.at_us);
    switch (record.kind) {
        case Kind::header:
            return read_header(WireReader{payload}, contents);
        case Kind::sample:
            return read_sample(WireReader{payload}, at_ms, contents);
        case Kind::event:
            return read_event(WireReader{payload}, at_ms, contents);
        case Kind::line:
            contents.packed_line.insert(contents.packed_line.end(), payload.begin(), payload.end());
            return true;
        case Kind::settings:
            contents.settings.assign(payload.begin(), payload.end());
            return true;
        case Kind::train_data:
            contents.trains.push_back({at_ms, {payload.begin(), payload.end()}});
            return true;
        case Kind::end:
            contents.duration_ms = at_ms;
            return true;
        case Kind::gap:
            contents.lost_records += WireReader{payload}.number(UINT32_MAX);
            return true;
        default:
            return true;
    }
}

bool read_block(ByteView bytes, Contents& contents) {
    const Block block = split_block(bytes);
    return std::ranges::all_of(block.records,
                               [&](const RecordView& record) { return read_record(record, contents); }) &&
           block.well_formed;
}

Contents read_blocks(std::span<const Bytes> blocks) {
    Contents contents;
    contents.samples.reserve(blocks.size());
    for (const Bytes& block : blocks) {
        read_block(block, contents);
    }
    return contents;
}

}  // namespace railward::trip
