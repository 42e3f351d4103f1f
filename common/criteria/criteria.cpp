#include "common/criteria/criteria.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/telegram/wire.hpp"

namespace railward::circuit {
namespace {

struct Criterion {
    std::string_view name;
    double Criteria::* value;
    double least;
    double most;
};

// In the order of the bytes on the link. A click stays in the harmonic's window for 0.3 s, so neither time
// may be as short as that.
constexpr std::array all{
    Criterion{"occupied_below_mv", &Criteria::occupied_below_mv, 120, 300},
    Criterion{"clear_above_mv", &Criteria::clear_above_mv, 180, 400},
    Criterion{"poor_shunt_mv", &Criteria::poor_shunt_mv, 20, 120},
    Criterion{"sigmas", &Criteria::sigmas, 3, 8},
    Criterion{"least_rise_db", &Criteria::least_rise_db, 0.5, 6},
    Criterion{"least_harmonic_mv", &Criteria::least_harmonic_mv, 0.1, 5},
    Criterion{"interference_factor", &Criteria::interference_factor, 0, 5},
    Criterion{"persistence_s", &Criteria::persistence_s, 0.4, 2},
    Criterion{"release_s", &Criteria::release_s, 0.4, 5},
};

constexpr double least_hysteresis_mv = 20;
constexpr std::int64_t largest_thousandths = 1'000'000'000;

void allow_known_keys(const json::Field& field) {
    std::array<std::string_view, all.size()> known;
    std::ranges::transform(all, known.begin(), &Criterion::name);
    for (const std::string& key : field.keys()) {
        if (std::ranges::find(known, key) == known.end()) {
            const auto meant = nearest_name(key, known);
            field.refuse(
                fmt::format("has no criterion \"{:.80}\"; {}", key,
                            meant ? fmt::format("did you mean {}?", *meant) : "use " + one_of(known)));
        }
    }
}

}  // namespace

std::optional<std::string> beyond_safe_bounds(const Criteria& criteria) {
    for (const auto& [name, value, least, most] : all) {
        if (std::isnan(criteria.*value) || criteria.*value < least || criteria.*value > most) {
            return fmt::format("{} is {:g}, but must be from {:g} to {:g}", name, criteria.*value, least,
                               most);
        }
    }
    if (criteria.clear_above_mv < criteria.occupied_below_mv + least_hysteresis_mv) {
        return fmt::format("clear_above_mv must be at least {:g} above occupied_below_mv",
                           least_hysteresis_mv);
    }
    return std::nullopt;
}

Criteria read_criteria(const json::Field& field) {
    allow_known_keys(field);
    Criteria criteria;
    for (const auto& [name, value, least, most] : all) {
        criteria.*value = json::rounded(field.number_or(name, criteria.*value, least, most), 3);
    }
    if (const std::optional<std::string> problem = beyond_safe_bounds(criteria)) {
        field.refuse("is not safe: " + *problem);
    }
    return criteria;
}

json::Value to_json(const Criteria& criteria) {
    json::Value object = json::Value::object();
    for (const Criterion& criterion : all) {
        object.set(criterion.name, criteria.*criterion.value);
    }
    return object;
}

void write_criteria(telegram::WireWriter& out, const Criteria& criteria) {
    for (const Criterion& criterion : all) {
        out.signed_number(std::llround(criteria.*criterion.value * 1000));
    }
}

Criteria read_criteria(telegram::WireReader& in) {
    Criteria criteria;
    for (const Criterion& criterion : all) {
        criteria.*criterion.value = static_cast<double>(in.signed_number(largest_thousandths)) / 1000;
    }
    return criteria;
}

}  // namespace railward::circuit
