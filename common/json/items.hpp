#pragma once

#include "common/json/field.hpp"

namespace railward::json {

/// Those of a list that may be left out.
inline std::vector<Field> items_of(const Field& parent, std::string_view key) {
    const std::optional<Field> list = parent.find(key);
    return list ? list->items() : std::vector<Field>{};
}

}  // namespace railward::json
