#include "tools/import/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace railward::importer {

void Warnings::add(std::string_view topic, std::string id) {
    auto found = std::ranges::find(topics_, topic, &Topic::text);
    if (found == topics_.end()) {
        found = topics_.insert(found, {std::string{topic}});
    }
    found->ids.push_back(std::move(id));
}

std::vector<std::string> Warnings::texts(std::size_t most_ids) const {
    std::vector<std::string> texts;
    for (const auto& [topic, ids] : topics_) {
        std::string text = fmt::format("{} ({}):", topic, ids.size());
        const std::size_t listed = std::min(ids.size(), most_ids);
        for (std::size_t i = 0; i < listed; ++i) {
            text += (i == 0 ? " " : ", ") + ids[i];
        }
        if (listed < ids.size()) {
            text += fmt::format(" and {} more", ids.size() - listed);
        }
        texts.push_back(std::move(text));
    }
    return texts;
}

}  // namespace railward::importer
