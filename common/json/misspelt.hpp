#pragma once

#include <fmt/core.h>

#include <algorithm>

#include "common/json/field.hpp"

namespace railward::json {

/// For the keys that must be read before `allow_keys`, because they decide which others an object may have.
/// Refuses a key that looks like one of them, if the object has none of them.
inline void refuse_misspelt(const Field& object, std::initializer_list<std::string_view> deciding) {
    if (std::ranges::any_of(deciding, [&](std::string_view key) { return object.find(key).has_value(); })) {
        return;
    }
    for (const std::string& key : object.keys()) {
        const auto meant = nearest_name(key, deciding);
        if (meant && *meant != key && key.size() <= meant->size() + 2) {
            object.refuse(fmt::format("has the unknown key \"{:.80}\"; did you mean {}?", key, *meant));
        }
    }
}

}  // namespace railward::json
