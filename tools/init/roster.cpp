#include "tools/init/roster.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "common/base/error.hpp"
#include "common/telegram/messages.hpp"

namespace railward::init {
namespace {

// A guess at where the relay rooms are, for the engineer to correct.
constexpr Metres widest_gap = 1200_m;
constexpr Metres longest_station = 4000_m;
constexpr std::size_t most_in_a_group = 100;
constexpr std::size_t axes = 4;

/// A signal or a point.
struct Item {
    std::array<Metres, axes> at;  ///< east, north, north-east and south-east
    std::optional<UnitIndex>* unit;
};
using Group = std::span<Item>;

std::vector<Item> items_of(const Line& line, LineData& data) {
    std::vector<Item> items;
    std::optional<GeoPoint> origin;
    const auto add = [&](Place place, std::optional<UnitIndex>& unit) {
        constexpr Metres degree = 111'200_m;
        const GeoPoint at = line.where(place);
        origin = origin.value_or(at);
        const Metres east = degree * (at.lon - origin->lon) * std::cos(origin->lat * std::numbers::pi / 180);
        const Metres north = degree * (at.lat - origin->lat);
        items.push_back(
            {{east, north, (east + north) / std::numbers::sqrt2, (east - north) / std::numbers::sqrt2},
             &unit});
    };
    for (Signal& signal : data.signals) {
        add(signal.place, signal.unit);
    }
    for (Point& point : data.points) {
        add({point.toe.track, line.along(point.toe, line[point.toe].length)}, point.unit);
    }
    return items;
}

/// Sorts the group along an axis, and gives its extent there.
Metres line_up(Group group, std::size_t axis) {
    std::ranges::stable_sort(group, {}, [=](const Item& item) { return item.at.at(axis).si(); });
    return group.back().at.at(axis) - group.front().at.at(axis);
}

Metres gap_before(Group group, std::size_t item, std::size_t axis) {
    return group[item].at.at(axis) - group[item - 1].at.at(axis);
}

std::vector<Group> cut_at_wide_gaps(Group group, std::size_t axis) {
    line_up(group, axis);
    std::vector<Group> parts;
    std::size_t first = 0;
    for (std::size_t i = 1; i <= group.size(); ++i) {
        if (i == group.size() || gap_before(group, i, axis) > widest_gap) {
            parts.push_back(group.subspan(first, i - first));
            first = i;
        }
    }
    return parts;
}

/// The group alone, if it is small enough. Otherwise it is cut at the widest gap near its middle.
std::vector<Group> cut_to_size(Group group) {
    const Metres width = line_up(group, 0);
    const std::size_t axis = line_up(group, 1) > width ? 1 : 0;
    if (line_up(group, axis) <= longest_station && group.size() <= most_in_a_group) {
        return {group};
    }
    std::size_t cut = group.size() / 2;
    for (std::size_t i = group.size() / 4 + 1; i < group.size() - group.size() / 4; ++i) {
        cut = gap_before(group, i, axis) > gap_before(group, cut, axis) ? i : cut;
    }
    return {group.first(cut), group.subspan(cut)};
}

void divide(Group group, std::vector<Group>& groups) {
    std::vector<Group> parts;
    for (std::size_t axis = 0; axis < axes && parts.size() <= 1; ++axis) {
        parts = cut_at_wide_gaps(group, axis);
    }
    parts = parts.size() > 1 ? parts : cut_to_size(group);
    if (parts.size() == 1) {
        groups.push_back(group);
        return;
    }
    for (const Group part : parts) {
        divide(part, groups);
    }
}

bool has(const LineData& data, Role role) {
    return std::ranges::count(data.units, role, &Unit::role) > 0;
}

/// Such as box-3, with the first number after `number` that is free.
UnitIndex add_numbered(LineData& data, std::string_view stem, Role role, int& number) {
    std::string id;
    while (id.empty() || std::ranges::count(data.units, id, &Unit::id) > 0) {
        id = fmt::format("{}-{}", stem, ++number);
    }
    data.units.push_back({std::move(id), role});
    return static_cast<UnitIndex>(data.units.size() - 1);
}

void add_trackside_units(const Line& line, LineData& data) {
    std::vector<Item> items = items_of(line, data);
    std::vector<Group> groups;
    if (!items.empty()) {
        divide(items, groups);
    }
    int number = 0;
    for (const Group group : groups) {
        const UnitIndex unit = add_numbered(data, "box", Role::trackside, number);
        for (const Item& item : group) {
            *item.unit = unit;
        }
    }
}

void add_named(LineData& data, const std::vector<std::string>& ids, Role role) {
    for (const std::string& id : ids) {
        const auto known = std::ranges::find(data.units, id, &Unit::id);
        if (known == data.units.end()) {
            data.units.push_back({id, role});
        } else if (known->role != role) {
            refuse("unit \"{:.80}\" has the role {} already; give the {} another id", id,
                   name_of(known->role), name_of(role));
        }
    }
}

void check_id(const std::string& id) {
    const bool has_control = std::ranges::any_of(id, [](unsigned char letter) { return letter < ' '; });
    if (id.empty() || id.size() > telegram::longest_unit_id || has_control) {
        refuse("unit \"{:.80}\": an id must be one line of 1 to {} bytes; rename it", id,
               telegram::longest_unit_id);
    }
}

}  // namespace

LineData with_units(const Line& line, const Plan& plan) {
    LineData data = line.data();
    add_named(data, plan.locomotives, Role::train);
    add_named(data, plan.dispatchers, Role::dispatcher);
    if (!has(data, Role::trackside)) {
        add_trackside_units(line, data);
    }
    if (int number = 0; !has(data, Role::train)) {
        add_numbered(data, "locomotive", Role::train, number);
    }
    for (const Unit& unit : data.units) {
        check_id(unit.id);
    }
    return data;
}

}  // namespace railward::init
