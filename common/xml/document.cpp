#include "common/xml/document.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace railward::xml {
namespace {

constexpr int deepest_nesting = 100;

std::ptrdiff_t line_at(std::string_view text, std::ptrdiff_t offset) {
    return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

/// Stops at the first element that lies too deep.
struct DepthGauge : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& node) override {
        last = node;
        return node.type() != pugi::node_element || depth() < deepest_nesting;
    }

    pugi::xml_node last;
};

}  // namespace

Document::Document(std::string_view text, std::string origin) : text_(text), origin_(std::move(origin)) {
    const pugi::xml_parse_result result =
        document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
        railward::refuse("{}: line {}: is not valid XML ({}); if the file was cut short, export it again",
                         origin_, line_at(text, result.offset), result.description());
    }
    if (DepthGauge gauge; !document_.traverse(gauge)) {
        refuse(gauge.last,
               fmt::format("is nested deeper than the limit of {} levels; check the path", deepest_nesting));
    }
}

double Document::number(pugi::xml_node element, const char* attribute, double least, double most) const {
    const std::string_view text = element.attribute(attribute).value();
    const double value = to_number(text);
    if (value >= least && value <= most) {
        return value;
    }
    refuse(element,
           fmt::format("has {}=\"{:.80}\", but needs a number from {} to {}", attribute, text, least, most));
}

void Document::refuse(pugi::xml_node element, std::string_view problem) const {
    railward::refuse("{}: line {}: <{:.80}> {}", origin_, line_at(text_, element.offset_debug()),
                     element.name(), problem);
}

std::string_view local_name(pugi::xml_node element) {
    const std::string_view name = element.name();
    return name.substr(name.find(':') + 1);
}

double to_number(std::string_view text) {
    text = trimmed(text);
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc{} && end == text.end() ? value : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace railward::xml
