#include <algorithm>

#include "common/text/text_file.hpp"
#include "tools/journey/formats.hpp"

namespace railward::journey {

using sensors::FixKind;

Quality quality_of(std::string_view word) {
    std::string key = lower_case(word);
    std::erase_if(key, [](unsigned char c) { return std::isalnum(c) == 0; });
    const auto is = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::find(words, key) != words.end();
    };
    const auto has = [&](std::initializer_list<std::string_view> parts) {
        return std::ranges::any_of(parts, [&](auto part) { return key.find(part) != std::string::npos; });
    };
    if (key.size() == 1 && std::isdigit(static_cast<unsigned char>(key[0])) != 0) {
        return {sensors::kind_of_quality(key[0] - '0')};
    }
    if (is({"no", "n", "v", "void", "false", "fixedpos"}) ||
        has({"none", "nofix", "nosol", "invalid", "manual", "simulat"})) {
        return {std::nullopt};
    }
    if (is({"dr", "e", "ins"}) || has({"propagated", "deadreck", "estimated"})) {
        return {FixKind::dead_reckoning};
    }
    if (has({"float", "diff", "dgps", "dgnss", "sbas", "waas", "egnos", "pps", "ppp"})) {
        return {FixKind::differential};
    }
    if (has({"rtk", "narrowint", "wideint", "l1int"}) || is({"fixed"})) {
        return {FixKind::rtk};
    }
    return {FixKind::single, has({"single", "2d", "3d", "autonomous", "standalone", "psrsp"}) ||
                                 is({"", "a", "gps", "gnss", "sps", "fix", "valid", "true", "yes"})};
}

}  // namespace railward::journey
