#include "common/json/field.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/base/error.hpp"
#include "common/json/typing.hpp"
#include "common/text/text_file.hpp"

namespace railward::json {
namespace {

using Json = nlohmann::json;

/// Builds the document, refusing what the library would accept: endless nesting, and a key given twice.
class StrictBuilder : public nlohmann::detail::json_sax_dom_parser<Json> {
public:
    StrictBuilder(Json& into, std::string_view text, const std::string& origin)
        : json_sax_dom_parser(into), text_(text), origin_(origin) {}

    bool start_object(std::size_t size) { return descend() && json_sax_dom_parser::start_object(size); }
    bool start_array(std::size_t size) { return descend() && json_sax_dom_parser::start_array(size); }
    bool end_array() {
        keys_.pop_back();
        return json_sax_dom_parser::end_array();
    }
    bool end_object() {
        std::ranges::sort(keys_.back());
        if (const auto twice = std::ranges::adjacent_find(keys_.back()); twice != keys_.back().end()) {
            refuse("{}: the key \"{}\" is given twice in one object; keep one", origin_, *twice);
        }
        keys_.pop_back();
        return json_sax_dom_parser::end_object();
    }
    bool key(std::string& name) {
        keys_.back().push_back(name);
        return json_sax_dom_parser::key(name);
    }

    template <class Error>
    bool parse_error(std::size_t position, const std::string& /*token*/, const Error& error) {
        const std::string_view cause = error.what();
        refuse("{}: is not valid JSON: {:.240}{}", origin_, cause.substr(cause.find("] ") + 2),
               likely_slip(text_, position));
    }

private:
    bool descend() {
        if (keys_.size() == Field::deepest_nesting) {
            refuse("{}: is nested deeper than the limit of {} levels", origin_, Field::deepest_nesting);
        }
        keys_.emplace_back();
        return true;
    }

    std::string_view text_;
    const std::string& origin_;
    std::vector<std::vector<std::string>> keys_;
};

/// The way from `from` down to `wanted`, as ".brakes.axles". Searched for only when there is an error.
std::optional<std::string> way_to(const Json& from, const Json* wanted) {
    if (&from == wanted) {
        return "";
    }
    if (!from.is_structured()) {
        return std::nullopt;
    }
    for (const auto& child : from.items()) {
        if (const auto rest = way_to(child.value(), wanted)) {
            return (from.is_array() ? "[" + child.key() + "]" : "." + child.key()) + *rest;
        }
    }
    return std::nullopt;
}

/// Whether they are the same but for letter case and stray spaces.
bool reads_as(std::string_view typed, std::string_view meant) {
    return std::ranges::equal(trimmed(typed), meant, [](unsigned char a, unsigned char b) {
        return std::tolower(a) == std::tolower(b);
    });
}

/// Only among settings: a large object is keyed by ids, in which case counts.
Json::const_iterator find_as_typed(const Json& object, std::string_view key) {
    constexpr std::size_t most_settings = 64;
    auto member = object.size() > most_settings ? object.end() : object.begin();
    while (member != object.end() && !reads_as(member.key(), key)) {
        ++member;
    }
    return member;
}

}  // namespace

struct Field::Document {
    Document(std::string_view text, std::string name, bool typed) : origin(std::move(name)), is_typed(typed) {
        StrictBuilder builder{root, text, origin};
        Json::sax_parse(text, &builder, Json::input_format_t::json, true, true);
    }

    std::string origin;
    bool is_typed;  ///< a file, in which slips that leave no doubt are forgiven; a message must be exact
    Json root;
};

Field::Field(std::shared_ptr<const Document> document, const Json& json)
    : document_(std::move(document)), json_(&json) {}

Field Field::parse(std::string_view text, std::string origin) {
    const auto document = std::make_shared<Document>(text, std::move(origin), false);
    return {document, document->root};
}

Field Field::read(const std::filesystem::path& file, std::size_t limit) {
    const auto document =
        std::make_shared<Document>(without_slips(read_text_file(file, limit)), file.string(), true);
    return {document, document->root};
}

Field Field::operator[](std::string_view key) const {
    std::optional<Field> member = find(key);
    if (!member) {
        refuse_member(key, "is missing; add it");
    }
    return std::move(*member);
}

std::optional<Field> Field::find(std::string_view key) const {
    expect(is_object(), "an object in { }");
    auto member = json_->find(key);
    if (member == json_->end() && document_->is_typed) {
        member = find_as_typed(*json_, key);
    }
    if (member == json_->end() || member->is_null()) {
        return std::nullopt;
    }
    return Field{document_, *member};
}

std::vector<std::string> Field::keys() const {
    expect(is_object(), "an object in { }");
    std::vector<std::string> found;
    for (const auto& member : json_->items()) {
        found.push_back(member.key());
    }
    return found;
}

std::vector<Field> Field::items() const {
    expect(is_list(), "a list in [ ]");
    std::vector<Field> found;
    found.reserve(json_->size());
    for (const Json& item : *json_) {
        found.push_back({document_, item});
    }
    return found;
}

void Field::allow_keys(std::initializer_list<std::string_view> known) const {
    for (const std::string& key : keys()) {
        if (std::ranges::find(known, key) != known.end()) {
            continue;
        }
        const auto* const same = std::ranges::find_if(known, [&](auto name) { return reads_as(key, name); });
        if (same == known.end() || !document_->is_typed) {
            const auto meant = nearest_name(lower_case(key.substr(0, 100)), known);
            refuse_member(key, meant ? fmt::format("is not a known key; did you mean {}?", *meant)
                                     : "is not a known key; use " + one_of(known));
        }
        // It must be the very one that will be read.
        const auto found = find_as_typed(*json_, *same);
        if (json_->contains(*same) || found == json_->end() || found.key() != key) {
            refuse_member(key, fmt::format("stands for {0}; give that once, and spell it {0}", *same));
        }
    }
}

int Field::format_version(int newest) const {
    const auto field = find("version");
    const auto version = field ? field->integer(1, 1'000'000) : 1;
    if (version > newest) {
        field->refuse(
            fmt::format("is {}, but this Railward reads up to {}; upgrade Railward", version, newest));
    }
    return static_cast<int>(version);
}

bool Field::is_text() const {
    return json_->is_string();
}

bool Field::is_number() const {
    return json_->is_number();
}

bool Field::is_list() const {
    return json_->is_array();
}

bool Field::is_object() const {
    return json_->is_object();
}

std::string Field::text() const {
    expect(is_text(), "text in quotes");
    return json_->get<std::string>();
}

bool Field::flag() const {
    expect(json_->is_boolean(), "true or false");
    return json_->get<bool>();
}

double Field::number() const {
    expect(is_number(), "a number");
    return json_->get<double>();
}

double Field::number(double least, double most) const {
    const double value = number();
    if (value < least || value > most) {
        refuse(fmt::format("is {}, but must be from {} to {}", value, least, most));
    }
    return value;
}

std::int64_t Field::integer(std::int64_t least, std::int64_t most) const {
    const double value = number(static_cast<double>(least), static_cast<double>(most));
    if (value != std::floor(value)) {
        refuse(fmt::format("is {}, but must be a whole number", value));
    }
    return json_->get<std::int64_t>();
}

std::filesystem::path Field::path() const {
    const std::filesystem::path folder = std::filesystem::path{document_->origin}.parent_path();
    std::string name = text();
    if (std::error_code absent; !exists(folder / name, absent)) {
        if (name.find_first_of("\b\f\n\r\t") != std::string::npos) {
            refuse("has a backslash that JSON takes for an escape; write / between folders");
        }
        std::ranges::replace(name, '\\', '/');
    }
    return (folder / name).lexically_normal();
}

double Field::number_or(std::string_view key, double fallback, double least, double most) const {
    const auto member = find(key);
    return member ? member->number(least, most) : fallback;
}

bool Field::flag_or(std::string_view key, bool fallback) const {
    const auto member = find(key);
    return member ? member->flag() : fallback;
}

std::string Field::text_or(std::string_view key, std::string_view fallback) const {
    const auto member = find(key);
    return member ? member->text() : std::string{fallback};
}

void Field::refuse(std::string_view problem) const {
    refuse_member("", problem);
}

void Field::refuse_member(std::string_view key, std::string_view problem) const {
    std::string way = way_to(document_->root, json_).value_or("");
    if (!key.empty()) {
        way += fmt::format(".{:.80}", key);
    }
    if (way.starts_with('.')) {
        way.erase(0, 1);
    }
    railward::refuse("{}: {} {}", document_->origin, way.empty() ? "the content" : way, problem);
}

std::size_t Field::position_in(std::span<const std::string_view> choices) const {
    const std::string given = text();
    auto found = std::ranges::find(choices, given);
    if (found == choices.end() && document_->is_typed) {
        found =
            std::ranges::find_if(choices, [&](std::string_view choice) { return reads_as(given, choice); });
    }
    if (found == choices.end()) {
        refuse(fmt::format("is \"{:.80}\", but must be {}", given, one_of(choices)));
    }
    return found - choices.begin();
}

void Field::expect(bool is_right_type, std::string_view type) const {
    if (!is_right_type) {
        refuse(fmt::format("must be {}, not {}", type, json_->type_name()));
    }
}

}  // namespace railward::json
