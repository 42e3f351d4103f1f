#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/xml/document.hpp"
#include "trackside/ladder/assembler.hpp"

namespace railward::ladder {

/// A PLCopen file. Namespaces and their prefixes do not count. The source must outlive it.
class PlcopenFile {
public:
    explicit PlcopenFile(const Source& source);

    pugi::xml_node root() const { return document_.root(); }
    Place place(pugi::xml_node node) const;

private:
    std::string_view origin_;
    xml::Document document_;
    std::vector<std::ptrdiff_t> line_ends_;
};

/// The elements in `parent`: those of one name, or else all but documentation and vendors' additions.
std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name = "");
pugi::xml_node child(pugi::xml_node parent, std::string_view name);
std::string_view attribute(pugi::xml_node element, const char* name);

/// Assembles an <LD> body.
void assemble_diagram(const PlcopenFile& file, pugi::xml_node body, Assembler& assembler);

}  // namespace railward::ladder
