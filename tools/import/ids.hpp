#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace railward::importer {

/// Where each item of a list is, by its id.
class Ids {
public:
    template <class Items>
    explicit Ids(const Items& items) {
        for (const auto& item : items) {
            add(item.id);
        }
    }

    /// For an item that was appended to the list.
    void add(const std::string& id);

    std::optional<std::size_t> find(std::string_view id) const;
    /// Failing that, the only one that differs as typing and spreadsheets make ids differ: "MAIN" for "main",
    /// and "1.0" or "1" for "01".
    std::optional<std::size_t> find_as_typed(std::string_view id) const;

private:
    std::size_t count_ = 0;
    std::unordered_map<std::string, std::size_t> exact_;
    std::unordered_map<std::string, std::optional<std::size_t>> loose_;
};

}  // namespace railward::importer
