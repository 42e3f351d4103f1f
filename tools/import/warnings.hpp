#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace railward::importer {

/// Gathers what was assumed or skipped by topic, so that a whole region still fits on a screen.
class Warnings {
public:
    void add(std::string_view topic, std::string id);

    /// One text for each topic, with its count and up to `most_ids` of the ids.
    std::vector<std::string> texts(std::size_t most_ids) const;

private:
    struct Topic {
        std::string text;
        std::vector<std::string> ids;
    };

    std::vector<Topic> topics_;
};

}  // namespace railward::importer
