#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace railward::xml {

/// An XML file that is being read. Whatever is wrong is refused with an `InputError` that names the line.
class Document {
public:
    /// `text` is already decoded, and must outlive the document.
    Document(std::string_view text, std::string origin);

    pugi::xml_node root() const { return document_.document_element(); }

    /// An attribute that must be there.
    double number(pugi::xml_node element, const char* attribute, double least, double most) const;

    /// Throws "<file>: line <n>: <element> <problem>".
    [[noreturn]] void refuse(pugi::xml_node element, std::string_view problem) const;

private:
    std::string_view text_;
    std::string origin_;
    pugi::xml_document document_;
};

/// Without its namespace prefix.
std::string_view local_name(pugi::xml_node element);

/// NaN, which lies in no range, unless the text is a number.
double to_number(std::string_view text);

}  // namespace railward::xml
