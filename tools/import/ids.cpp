#include "tools/import/ids.hpp"

#include "common/table/number.hpp"
#include "common/text/letters.hpp"

namespace railward::importer {
namespace {

std::string loose_key(std::string_view id) {
    id = table::without_zero_decimals(id);
    if (id.find_first_not_of("0123456789") == std::string_view::npos) {
        while (id.size() > 1 && id.front() == '0') {
            id.remove_prefix(1);
        }
    }
    return folded(id);
}

}  // namespace

void Ids::add(const std::string& id) {
    exact_.emplace(id, count_);
    if (const auto [entry, is_new] = loose_.emplace(loose_key(id), count_); !is_new) {
        entry->second.reset();
    }
    ++count_;
}

std::optional<std::size_t> Ids::find(std::string_view id) const {
    const auto found = exact_.find(std::string{id});
    return found == exact_.end() ? std::nullopt : std::optional{found->second};
}

std::optional<std::size_t> Ids::find_as_typed(std::string_view id) const {
    if (const std::optional<std::size_t> exact = find(id)) {
        return exact;
    }
    const auto found = loose_.find(loose_key(id));
    return found == loose_.end() ? std::nullopt : found->second;
}

}  // namespace railward::importer
