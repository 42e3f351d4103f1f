#include "trackside/frame/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/json/items.hpp"
#include "trackside/frame/locking_file.hpp"

namespace railward::frame {
namespace {

using json::Field;

constexpr int file_version = 1;

void read_reeds(const Field& levers, Wiring& wiring) {
    std::set<trackside::Input> taken;
    const auto input = [&](const std::optional<Field>& field) -> std::optional<trackside::Input> {
        if (!field) {
            return std::nullopt;
        }
        const auto address = static_cast<trackside::Input>(field->integer(0, UINT16_MAX));
        if (!taken.insert(address).second) {
            field->refuse("is wired already; give each reed switch its own input");
        }
        return address;
    };
    for (const Field& field : levers.items()) {
        field.allow_keys({"lever", "normal", "reversed"});
        const Reeds reeds{input(field.find("normal")), input(field.find("reversed"))};
        if (!reeds.normal && !reeds.reversed) {
            field.refuse("has no reed switch; give the input for normal, reversed or both");
        }
        if (!wiring.reeds.emplace(read_lever(field["lever"], wiring.locking), reeds).second) {
            field["lever"].refuse("is wired twice; remove one entry");
        }
    }
    for (const auto& [lever, data] : wiring.locking.levers) {
        if (data.kind != LeverKind::spare && !wiring.reeds.contains(lever)) {
            levers.refuse(
                fmt::format("lacks {}; wire every lever but the spares", wiring.locking.title(lever)));
        }
    }
}

void require_reed(const Field& field, Setting setting, const Wiring& wiring) {
    const auto found = wiring.reeds.find(setting.lever);
    const Reeds reeds = found == wiring.reeds.end() ? Reeds{} : found->second;
    if (!(setting.position == Position::normal ? reeds.normal : reeds.reversed)) {
        field.refuse(
            fmt::format("relies on {} being {}, which a cut wire could feign; fit a reed switch that "
                        "closes in that position",
                        wiring.locking.title(setting.lever), name_of(setting.position)));
    }
}

LeverAspect read_aspect(const Field& field, const Wiring& wiring) {
    field.allow_keys({"when", "aspect", "speed_kmh"});
    LeverAspect rule{read_settings(field["when"], wiring.locking), {field["aspect"].choice<Aspect>()}};
    if (!rule.state.may_be_passed()) {
        field["aspect"].refuse("is what the signal shows when no entry fits; remove this one");
    }
    if (const std::optional<Field> speed = field.find("speed_kmh")) {
        rule.state.speed = from_kmh(static_cast<double>(speed->integer(1, 500)));
    }
    for (const Setting setting : rule.when) {
        require_reed(field["when"], setting, wiring);
    }
    if (std::ranges::none_of(rule.when, [&](Setting setting) {
            return setting.position == Position::reversed &&
                   wiring.locking.levers.at(setting.lever).kind == LeverKind::signal;
        })) {
        field["when"].refuse("must have a lever reversed whose kind in the locking table is signal");
    }
    return rule;
}

WorkedSignal read_signal(const Field& field, const trackside::Site& site, const Wiring& wiring) {
    field.allow_keys({"id", "aspects"});
    WorkedSignal signal{own_signal(site, field["id"])};
    for (const Field& aspect : field["aspects"].items()) {
        signal.aspects.push_back(read_aspect(aspect, wiring));
    }
    return signal;
}

WorkedPoint read_point(const Field& field, const trackside::Site& site, const Wiring& wiring) {
    field.allow_keys({"id", "lever", "normal"});
    const WorkedPoint point{own_point(site, field["id"]), read_lever(field["lever"], wiring.locking),
                            field["normal"].choice<Side>()};
    require_reed(field, {point.lever, Position::normal}, wiring);
    require_reed(field, {point.lever, Position::reversed}, wiring);
    return point;
}

}  // namespace

Wiring read_wiring(const Field& file, const trackside::Site& site) {
    file.format_version(file_version);
    file.allow_keys({"version", "name", "locking", "levers", "signals", "points"});
    Wiring wiring{file["name"].text(), read_locking(file["locking"].path())};
    read_reeds(file["levers"], wiring);
    for (const Field& signal : items_of(file, "signals")) {
        wiring.signals.push_back(read_signal(signal, site, wiring));
    }
    for (const Field& point : items_of(file, "points")) {
        wiring.points.push_back(read_point(point, site, wiring));
    }
    return wiring;
}

std::vector<std::string> single_reed_warnings(const Wiring& wiring) {
    LeverSet relied_on;
    for (const WorkedSignal& signal : wiring.signals) {
        for (const LeverAspect& rule : signal.aspects) {
            for (const Setting setting : rule.when) {
                relied_on.set(number(setting.lever));
            }
        }
    }
    std::vector<std::string> warnings;
    for (const auto& [lever, reeds] : wiring.reeds) {
        if (relied_on[number(lever)] && !(reeds.normal && reeds.reversed)) {
            warnings.push_back(
                fmt::format("at {}, {} has one reed switch: if that welds closed, a signal can show a false "
                            "Proceed with no alarm; fit a second that closes at {}",
                            wiring.name, wiring.locking.title(lever), reeds.normal ? "reversed" : "normal"));
        }
    }
    return warnings;
}

}  // namespace railward::frame
