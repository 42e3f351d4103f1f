#pragma once

#include "common/json/value.hpp"
#include "gateway/trips/dossier.hpp"
#include "gateway/trips/fleet.hpp"

// The JSON that openapi.json describes.
namespace railward::trips {

/// For the list: its findings are only counted, and the gravest is told.
json::Value to_json(const Entry& entry, bool hide_drivers, std::int64_t now_ms);
json::Value to_json(const Dossier& dossier, std::int64_t now_ms);
json::Value to_json(const Note& note);
json::Value to_json(const std::optional<Review>& review);
json::Value to_json(const WarnedSignal& signal);
json::Value to_json(const PoorPlace& place);

/// Of whatever `convert` makes of each item.
template <class Items, class Convert>
json::Value list_of(const Items& items, Convert convert) {
    json::Value list = json::Value::list();
    for (const auto& item : items) {
        list.add(convert(item));
    }
    return list;
}

json::Value list_of(const std::vector<std::string>& texts);

}  // namespace railward::trips
