#include "tools/relays/recording.hpp"

#include "common/base/error.hpp"
#include "common/table/number.hpp"
#include "common/table/table.hpp"
#include "common/text/text_file.hpp"
#include "tools/simulator/rack/instruments.hpp"
#include "tools/simulator/rack/signaller.hpp"

namespace railward::relays {
namespace {

/// A capture may begin with a comment, or in the middle of a datagram.
bool holds_datagrams(std::string_view text) {
    std::size_t lines = 0;
    std::size_t datagrams = 0;
    for_each_line(text.substr(0, 4096), [&](std::string_view line) {
        line = trimmed(line);
        lines += line.empty() || line.starts_with('#') ? 0 : 1;
        datagrams += parse_message(line) ? 1 : 0;
    });
    return 2 * datagrams > lines;
}

void read_datagrams(std::string_view text, Recording& recording) {
    for_each_line(text, [&](std::string_view line) {
        line = trimmed(line);
        if (const std::optional<Message> message = parse_message(line)) {
            recording.nodes[std::string{message->node}].push_back({message->reading});
        } else if (!line.empty() && !line.starts_with('#')) {
            ++recording.malformed;
        }
    });
}

std::string node_in(const table::Cell& cell) {
    std::string id{table::without_zero_decimals(cell.text())};
    if (!is_node_id(id)) {
        cell.refuse("must be the node's id, as its datagrams give it");
    }
    return id;
}

RelayState state_in(const table::Cell& cell) {
    const std::string word = lower_case(cell.text());
    if (word != "up" && word != "down") {
        cell.refuse("must be up or down");
    }
    return state_of(word == "up");
}

void read_table(const table::Table& table, Recording& recording) {
    const table::Column node = table.column({"node", "id"});
    const table::Column z = table.column({"z"});
    const std::optional<table::Column> x = table.find({"x"});
    const std::optional<table::Column> y = table.find({"y"});
    const std::optional<table::Column> state = table.find({"state"});
    const auto flux = [](const table::Cell& cell) { return cell.number(any_flux.low, any_flux.high); };
    for (const table::Row& row : table.rows()) {
        const std::string id = node_in(row[node]);
        Sample sample{{{0, 0, flux(row[z])}, z_axis}, state ? state_in(row[*state]) : RelayState::unknown};
        if (row.find(x).has_value() != row.find(y).has_value()) {
            row.refuse("has only one of x and y; give both, or z alone");
        }
        if (row.find(x)) {
            sample.reading = {{flux(row[*x]), flux(row[*y]), flux(row[z])}};
        }
        recording.nodes[id].push_back(sample);
    }
}

}  // namespace

void read_recording(const std::filesystem::path& file, Recording& recording) {
    const std::string text = read_text_file(file, largest_recording);
    if (holds_datagrams(text)) {
        read_datagrams(text, recording);
        return;
    }
    const auto table = table::Table::parse(text, file.string(), {"node", "id", "x", "y", "z", "state"});
    read_table(table, recording);
    if (table.rows().empty()) {
        refuse("{}: holds no readings; record some with `railward relays record`", file.string());
    }
}

std::string simulated_recording() {
    using namespace simulator::station_a;
    simulator::Random random{1};
    Rack rack{random.fork()};
    Signaller signaller{random.fork()};
    Instant now = Instant{} + 1_s;
    Instruments instruments{*example_station(), now, random.fork(), 0.05};
    signaller.pause(1_s);
    for (const Route route : all_routes) {
        signaller.work(route, Ending::train);
    }
    signaller.work(Route::entry_to_1, Ending::released_artificially);
    std::string text;
    for (; !signaller.is_idle(); now = now + 0.01_s) {
        signaller.step(now, rack);
        rack.step(now);
        instruments.sample(now, rack,
                           [&](Instant /*at*/, std::string_view datagram) { (text += datagram) += '\n'; });
    }
    return text;
}

}  // namespace railward::relays
