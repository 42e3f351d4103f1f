#include "trackside/crossing/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace railward::crossing {
namespace {

using json::Field;

constexpr int format_version = 1;
constexpr std::size_t most_of_a_kind = most_tracks;
constexpr std::size_t longest_name = 64;
/// Trains allow 3 s for the alarm to be seen, and the track relay and this unit need some of that.
constexpr Seconds longest_lag = 2_s;

void limit(const Field& field, std::size_t count) {
    if (count > most_of_a_kind) {
        field.refuse(fmt::format("has {} entries, but a crossing may have {}", count, most_of_a_kind));
    }
}

void check_name(const Field& field, const std::string& name) {
    if (name.empty() || name.size() > longest_name) {
        field.refuse(fmt::format("needs a name of 1 to {} bytes", longest_name));
    }
}

/// The keys of an object that may be absent.
std::vector<std::string> names_in(const std::optional<Field>& field) {
    std::vector<std::string> keys = field ? field->keys() : std::vector<std::string>{};
    for (const std::string& key : keys) {
        limit(*field, keys.size());
        check_name(*field, key);
    }
    return keys;
}

std::vector<Field> items_in(const Field& field) {
    std::vector<Field> items = field.items();
    limit(field, items.size());
    return items;
}

std::size_t place_of(const std::string& name, const std::vector<std::string>& known, const Field& where,
                     std::string_view list) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) {
        where.refuse(fmt::format("names \"{:.80}\", which is not among the {}; add it there", name, list));
    }
    return found - known.begin();
}

class Reader {
public:
    explicit Reader(const Field& file)
        : heads_(names_in(file.find("heads"))),
          points_(names_in(file.find("points"))),
          sections_(names_in(file["sections"])) {
        read_kind(file);
        for (const std::string& name : heads_) {
            read_head(file["heads"][name]);
        }
        for (const std::string& name : points_) {
            const Field point = file["points"][name];
            point.allow_keys({"left", "right"});
            wiring.points.push_back({name, wire(point["left"]), wire(point["right"])});
        }
        for (const std::string& name : sections_) {
            read_section(name, file["sections"][name]);
        }
        read_tracks(file);
        read_road_signals(file["road_signals"]);
        read_terminals(file["contacts"]);
        wiring.layout.heads = heads_.size();
        wiring.layout.points = points_.size();
    }

    Wiring wiring;

private:
    void read_kind(const Field& file) {
        wiring.crossing = file["crossing"].text();
        wiring.lag = Seconds{file.number_or("lag_s", wiring.lag.si(), 0.2, longest_lag.si())};
        wiring.lamps_flash = file.flag_or("lamps_flash", true);
        Layout& layout = wiring.layout;
        layout.barriers = file["barriers"].choice<Barriers>();
        layout.has_signal = file.flag_or("crossing_signal", false);
        const Seconds least = pre_alarm_for(Metres{file.number_or("between_barriers_m", 0, 0, 200)});
        layout.pre_alarm = Seconds{file.number_or("pre_alarm_s", least.si(), least.si(), 120)};
    }

    static std::uint16_t address(const Field& field, std::set<std::uint16_t>& used) {
        const auto value = static_cast<std::uint16_t>(field.integer(0, UINT16_MAX));
        if (!used.insert(value).second) {
            field.refuse(fmt::format("is {}, which is used twice; give each its own address", value));
        }
        return value;
    }

    Wiring::Wire wire(const Field& field) {
        if (field.is_object()) {
            field.allow_keys({"input", "inverted"});
            wiring.contacts.push_back({address(field["input"], inputs_), field.flag_or("inverted", false)});
        } else {
            wiring.contacts.push_back({address(field, inputs_)});
        }
        return wiring.contacts.size() - 1;
    }

    void read_head(const Field& head) {
        head.allow_keys({"towards_a", "towards_b"});
        wiring.heads.push_back(
            {address(head["towards_a"], registers_), address(head["towards_b"], registers_)});
    }

    void read_section(const std::string& name, const Field& field) {
        Section& section = wiring.layout.sections.emplace_back(Section{name});
        if (!field.find("heads_a") && !field.find("heads_b")) {
            field.allow_keys({"clear"});
            wiring.sections.push_back(wire(field["clear"]));
            return;
        }
        field.allow_keys({"heads_a", "heads_b", "reset"});
        std::set<std::size_t> used;
        for (const Hand end : both_hands) {
            for (const Field& head : items_in(field[fmt::format("heads_{}", name_of(end))])) {
                section.heads[end].push_back(place_of(head.text(), heads_, head, "heads"));
                if (!used.insert(section.heads[end].back()).second) {
                    head.refuse("is named twice for this section; name each head at one end only");
                }
            }
        }
        if (used.empty()) {
            field.refuse("has no counting head; name those at its ends");
        }
        wiring.sections.push_back(wire(field["reset"]));
    }

    Approach read_approach(const Field& field) const {
        if (!field.is_object()) {
            return {place_of(field.text(), sections_, field, "sections")};
        }
        field.allow_keys({"section", "when"});
        Approach approach{place_of(field["section"].text(), sections_, field["section"], "sections")};
        for (const std::string& point : names_in(field.find("when"))) {
            approach.leads_when.push_back({place_of(point, points_, field["when"], "points"),
                                           lying(field["when"][point].choice<Side>())});
        }
        return approach;
    }

    /// Returns the sections that it uses.
    std::set<std::size_t> read_track(const Field& field) {
        field.allow_keys({"name", "road", "a", "b"});
        Track track{field["name"].text(),
                    place_of(field["road"].text(), sections_, field["road"], "sections")};
        check_name(field, track.name);
        std::set<std::size_t> used{track.road};
        for (const Hand hand : both_hands) {
            for (const Field& item : items_in(field[name_of(hand)])) {
                if (!used.insert(track.approaches[hand].emplace_back(read_approach(item)).section).second) {
                    item.refuse("is a section that this track has already; name each once");
                }
            }
        }
        wiring.layout.tracks.push_back(std::move(track));
        return used;
    }

    void read_tracks(const Field& file) {
        std::set<std::size_t> used;
        for (const Field& field : items_in(file["tracks"])) {
            used.merge(read_track(field));
        }
        if (used.empty()) {
            file["tracks"].refuse("is empty; list each track that crosses the road");
        }
        for (std::size_t i = 0; i < sections_.size(); ++i) {
            if (!used.contains(i)) {
                file["sections"][sections_[i]].refuse("belongs to no track; add it to one, or remove it");
            }
        }
    }

    void read_road_signals(const Field& list) {
        for (const Field& field : items_in(list)) {
            field.allow_keys({"red_1", "red_2", "white"});
            wiring.road_signals.push_back({wire(field["red_1"]), wire(field["red_2"]), wire(field["white"])});
        }
        if (wiring.road_signals.empty()) {
            list.refuse("is empty; list the lamps of each road signal");
        }
    }

    /// None where it may be left out.
    std::optional<bool> is_needed(Terminal terminal) const {
        if (terminal > Terminal::exit_up) {
            return std::nullopt;
        }
        if (terminal >= Terminal::exit_down) {
            return wiring.layout.barriers == Barriers::doubled;
        }
        return terminal == Terminal::alarm || wiring.layout.barriers != Barriers::none;
    }

    void read_terminals(const Field& contacts) {
        constexpr auto known = names_of(Terminal{});
        for (const std::string& key : contacts.keys()) {
            if (!from_name<Terminal>(key)) {
                const auto meant = nearest_name(key, known);
                contacts.refuse(
                    fmt::format("has \"{:.80}\", which is not a contact; {}", key,
                                meant ? fmt::format("did you mean {}?", *meant) : "use " + one_of(known)));
            }
        }
        if (const std::optional<Field> button = contacts.find(name_of(Terminal::pp_ei))) {
            button->refuse(
                "is a button, and a missed press would hide that the approaches are cut out; remove it, and "
                "wire `pp` to the relay that stays up meanwhile");
        }
        for (std::size_t i = 0; i < known.size(); ++i) {
            const std::optional<bool> needed = is_needed(static_cast<Terminal>(i));
            const std::optional<Field> field =
                needed == true ? contacts[known.at(i)] : contacts.find(known.at(i));
            if (field && needed == false) {
                field->refuse("is for barriers that this crossing lacks; remove it, or correct `barriers`");
            }
            if (field) {
                wiring.terminals.at(i) = wire(*field);
            }
        }
    }

    std::vector<std::string> heads_;
    std::vector<std::string> points_;
    std::vector<std::string> sections_;
    std::set<std::uint16_t> inputs_;
    std::set<std::uint16_t> registers_;
};

}  // namespace

Wiring read_wiring(const json::Field& file) {
    file.format_version(format_version);
    file.allow_keys({"version", "crossing", "barriers", "between_barriers_m", "pre_alarm_s",
                     "crossing_signal", "lag_s", "lamps_flash", "heads", "points", "sections", "tracks",
                     "road_signals", "contacts"});
    return Reader{file}.wiring;
}

}  // namespace railward::crossing
