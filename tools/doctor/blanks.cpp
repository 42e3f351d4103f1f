#include "tools/doctor/blanks.hpp"

#include <fmt/format.h>

#include "common/base/error.hpp"
#include "common/json/field.hpp"

namespace railward::doctor {
namespace {

void collect(const json::Field& field, const std::string& way, std::vector<std::string>& blanks) {
    if (field.is_list()) {
        for (int index = 0; const json::Field& item : field.items()) {
            collect(item, fmt::format("{}[{}]", way, index++), blanks);
        }
    }
    for (const std::string& key : field.is_object() ? field.keys() : std::vector<std::string>{}) {
        const std::string further = way.empty() ? key : fmt::format("{}.{}", way, key);
        if (const auto member = field.find(key)) {
            collect(*member, further, blanks);
        } else {
            blanks.push_back(further);
        }
    }
}

std::vector<std::string> blanks_in(const std::filesystem::path& file) {
    std::vector<std::string> blanks;
    try {
        collect(json::Field::read(file), "", blanks);
    } catch (const InputError&) {
        return {};  // its reader has said why
    }
    return blanks;
}

}  // namespace

void name_blanks(const Check& check, const std::filesystem::path& file) {
    if (const std::vector<std::string> blanks = blanks_in(file); !blanks.empty()) {
        check.say(Verdict::warning, "{} still has null for {}", file.string(), fmt::join(blanks, ", "));
    }
}

}  // namespace railward::doctor
