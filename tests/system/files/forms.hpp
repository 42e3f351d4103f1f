#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

// The ways in which Excel, Windows and people save a file.
namespace railward::test {

/// A file as a program would write it. PLACE stands wherever a name with accents may.
struct Sample {
    std::string text;
    /// Of a table, a letter for each column: Text, Keyword, Number, Flag, or Date and time. Else empty.
    std::string_view columns{};

    bool is_json() const { return text.starts_with('{') || text.starts_with("//"); }
};

struct Form {
    std::string name;
    /// The file's bytes. A form that does not concern the sample returns its text.
    std::function<std::string(const Sample&)> save;
    std::string place = "Station";
};

const std::vector<Form>& forms();

std::string replaced(std::string text, std::string_view part, std::string_view by);
std::string encoded(std::string text, const char* encoding);

}  // namespace railward::test
