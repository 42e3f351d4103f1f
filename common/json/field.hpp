#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/files.hpp"
#include "common/base/names.hpp"

namespace railward::json {

/// A place in a JSON document that is being read. Whatever is missing, of the wrong type or out of range is
/// refused with an `InputError` that names the file and the field.
class Field {
public:
    static constexpr int deepest_nesting = 32;

    /// `origin` names the text in messages. Comments are allowed; a key given twice is not.
    static Field parse(std::string_view text, std::string origin);
    static Field read(const std::filesystem::path& file, std::size_t limit = 4 * mebibyte);

    /// A member that must be there.
    Field operator[](std::string_view key) const;
    /// A member that may be absent or null.
    std::optional<Field> find(std::string_view key) const;
    std::vector<std::string> keys() const;
    std::vector<Field> items() const;

    /// Refuses any other key, because a mistyped setting must not fall back to its default in silence.
    void allow_keys(std::initializer_list<std::string_view> known) const;
    /// The `version` member, 1 if absent. Refuses one above `newest`.
    int format_version(int newest) const;

    bool is_text() const;
    bool is_number() const;
    bool is_list() const;
    bool is_object() const;

    std::string text() const;
    bool flag() const;
    double number() const;
    double number(double least, double most) const;
    std::int64_t integer(std::int64_t least, std::int64_t most) const;
    /// A relative path counts from the folder of the file that holds it.
    std::filesystem::path path() const;

    template <class Enum>
    Enum choice() const {
        return static_cast<Enum>(position_in(names_of(Enum{})));
    }

    double number_or(std::string_view key, double fallback, double least, double most) const;
    bool flag_or(std::string_view key, bool fallback) const;
    std::string text_or(std::string_view key, std::string_view fallback) const;

    /// Throws "<file>: <field> <problem>".
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    struct Document;

    Field(std::shared_ptr<const Document> document, const nlohmann::json& json);
    std::size_t position_in(std::span<const std::string_view> choices) const;
    void expect(bool is_right_type, std::string_view type) const;
    [[noreturn]] void refuse_member(std::string_view key, std::string_view problem) const;

    std::shared_ptr<const Document> document_;
    const nlohmann::json* json_;
};

}  // namespace railward::json
