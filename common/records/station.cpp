#include "common/records/station.hpp"

#include "common/telegram/wire.hpp"

namespace railward::records {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

constexpr std::uint8_t version = 1;
constexpr std::size_t longest_text = 4096;

template <class Enum>
void write_choice(WireWriter& out, Enum choice) {
    out.byte(static_cast<std::uint8_t>(choice));
}

template <class Item, class Write>
void write_list(WireWriter& out, const std::vector<Item>& items, Write write) {
    out.number(items.size());
    for (const Item& item : items) {
        write(item);
    }
}

template <class Read>
auto read_list(WireReader& in, Read read) {
    std::vector<decltype(read())> items;
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        items.push_back(read());
    }
    return items;
}

std::string read_text(WireReader& in) {
    return std::string{in.text(longest_text)};
}

std::string read_name(WireReader& in) {
    std::string name{in.text(longest_relay_name)};
    in.require(!name.empty());
    return name;
}

ladder::VariableId read_variable_id(WireReader& in, std::size_t variables) {
    const std::uint64_t id = in.number();
    in.require(id < variables);
    return static_cast<ladder::VariableId>(id);
}

bool is_junction(ladder::Element element) {
    return element == ladder::Element::series || element == ladder::Element::parallel;
}

void write_network(WireWriter& out, const ladder::Network& network) {
    write_choice(out, network.element);
    if (!is_junction(network.element)) {
        out.number(network.variable);
        out.byte(network.closed ? 1 : 0);
    }
    if (network.element == ladder::Element::block) {
        out.text(network.block);
        out.fixed(static_cast<std::uint64_t>(network.preset));
    }
    write_list(out, network.parts, [&](const ladder::Network& part) { write_network(out, part); });
}

ladder::Network read_network(WireReader& in, std::size_t variables, std::size_t depth) {
    in.require(depth <= ladder::deepest_network);
    ladder::Network network{.element = in.choice<ladder::Element>()};
    if (!is_junction(network.element)) {
        network.variable = read_variable_id(in, variables);
        network.closed = in.byte(1) == 1;
    }
    if (network.element == ladder::Element::block) {
        network.block = read_name(in);
        network.preset = static_cast<std::int64_t>(in.fixed());
    }
    network.parts = read_list(in, [&] { return read_network(in, variables, depth + 1); });
    return network;
}

void write_item(WireWriter& out, const PanelItem& item) {
    const auto write_name = [&](const std::string& name) { out.text(name); };
    write_choice(out, item.shape);
    out.text(item.label);
    write_list(out, item.spots, [&](PanelSpot spot) {
        out.signed_number(spot.x);
        out.signed_number(spot.y);
    });
    write_list(out, item.lights, [&](const PanelLight& light) {
        write_choice(out, light.colour);
        write_list(out, light.up, write_name);
        write_list(out, light.down, write_name);
    });
}

PanelItem read_item(WireReader& in) {
    const auto coordinate = [&] { return static_cast<std::int32_t>(in.signed_number(INT32_MAX)); };
    const auto name = [&] { return read_name(in); };
    const auto spot = [&] { return PanelSpot{coordinate(), coordinate()}; };
    const auto light = [&] {
        return PanelLight{in.choice<PanelColour>(), read_list(in, name), read_list(in, name)};
    };
    PanelItem item{in.choice<PanelShape>(), read_text(in), read_list(in, spot), read_list(in, light)};
    in.require(!item.spots.empty());
    return item;
}

}  // namespace

Bytes encode(const Station& station) {
    WireWriter out;
    out.byte(version);
    out.text(station.name);
    write_list(out, station.variables, [&](const StationVariable& variable) {
        out.text(variable.name);
        write_choice(out, variable.role);
        out.text(variable.purpose);
        out.text(variable.shelf);
        out.number(variable.pick_up_window_ms);
        out.number(variable.drop_window_ms);
    });
    write_list(out, station.rungs, [&](const ladder::Rung& rung) {
        out.number(rung.variable);
        write_choice(out, rung.coil);
        write_network(out, rung.network);
        out.text(rung.place);
    });
    write_list(out, station.panel, [&](const PanelItem& item) { write_item(out, item); });
    return std::move(out.bytes());
}

std::optional<Station> decode_station(ByteView payload) {
    WireReader in{payload};
    in.require(in.byte() == version);
    const auto window = [&] { return static_cast<std::uint32_t>(in.number(UINT32_MAX)); };
    Station station{.name = read_name(in)};
    station.variables = read_list(in, [&] {
        return StationVariable{
            read_name(in), in.choice<VariableRole>(), read_text(in), read_text(in), window(), window()};
    });
    const std::size_t variables = station.variables.size();
    station.rungs = read_list(in, [&] {
        return ladder::Rung{read_variable_id(in, variables), in.choice<ladder::Coil>(),
                            read_network(in, variables, 1), read_text(in)};
    });
    station.panel = read_list(in, [&] { return read_item(in); });
    return in.is_finished() ? std::optional{std::move(station)} : std::nullopt;
}

}  // namespace railward::records
