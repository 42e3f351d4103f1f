#include <algorithm>
#include <memory>

#include "common/text/text_file.hpp"
#include "trackside/ladder/plcopen_file.hpp"
#include "trackside/ladder/project.hpp"
#include "trackside/ladder/statements.hpp"

// A PLCopen project: its declarations, programs and tasks.
namespace railward::ladder {
namespace {

using pugi::xml_node;

/// Every node below `top` that is `wanted`, in the order of the file.
template <class Wanted>
std::vector<xml_node> descendants(xml_node top, Wanted wanted) {
    std::vector<xml_node> found;
    top.find_node([&](xml_node node) {
        if (wanted(node)) {
            found.push_back(node);
        }
        return false;
    });
    return found;
}

// CODESYS keeps programs and globals among its own additions to the format, so they are sought everywhere.
std::vector<xml_node> all_named(xml_node top, std::string_view name) {
    return descendants(top, [&](xml_node node) { return xml::local_name(node) == name; });
}

Literal literal_in(std::string_view text, const Place& place) {
    Tokens tokens{text, place};
    const Literal literal = take_literal(tokens);
    if (tokens.peek().kind != Token::Kind::end) {
        tokens.refuse_next("the end of the value");
    }
    return literal;
}

Declaration declaration_of(const PlcopenFile& file, xml_node variable) {
    Declaration declaration{.name = attribute(variable, "name"),
                            .address = attribute(variable, "address"),
                            .place = file.place(variable)};
    const std::vector<xml_node> types = children(child(variable, "type"));
    if (types.empty()) {
        declaration.place.refuse("{:.90} has no type; give it one", declaration.name);
    }
    const std::string_view type = xml::local_name(types.front());
    declaration.type = type == "derived" ? attribute(types.front(), "name") : type;
    return declaration;
}

void declare_section(const PlcopenFile& file, xml_node section, Assembler& assembler) {
    if (section.attribute("retain").as_bool() || section.attribute("persistent").as_bool()) {
        assembler.note(file.place(section), retain_remark);
    }
    for (const xml_node variable : children(section, "variable")) {
        Declaration declaration = declaration_of(file, variable);
        declaration.is_constant = section.attribute("constant").as_bool();
        require_known_type(declaration);
        for (const xml_node initial : children(child(variable, "initialValue"))) {
            if (xml::local_name(initial) != "simpleValue") {
                file.place(initial).refuse(
                    "the initial value of {:.90} is a <{:.40}>, which cannot be run; wire the "
                    "values to its pins",
                    declaration.name, initial.name());
            }
            declaration.initial = literal_in(attribute(initial, "value"), file.place(initial));
        }
        if (xml::local_name(section) == "externalVars") {
            assembler.symbols().declare_external(declaration);
        } else {
            assembler.symbols().declare(declaration);
        }
    }
}

void assemble_text(const PlcopenFile& file, xml_node body, Assembler& assembler) {
    // The text may be cut into paragraphs. Padding keeps each on its own line of the file.
    const Place start = file.place(body);
    std::string text;
    std::size_t line = start.line;
    const auto is_text = [](xml_node node) {
        return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
    };
    for (const xml_node piece : descendants(body, is_text)) {
        const std::string_view words = piece.value();
        const std::size_t gap = std::max(file.place(piece).line, line) - line;
        text.append(gap == 0 && !text.empty() ? 1 : gap, '\n').append(words);
        line += gap + std::ranges::count(words, '\n');
    }
    Tokens tokens{text, start};
    assemble_statements(tokens, assembler);
    if (tokens.peek().kind != Token::Kind::end) {
        tokens.refuse_next("a statement");
    }
}

void assemble_program(const PlcopenFile& file, xml_node pou, Assembler& assembler) {
    const std::string_view name = attribute(pou, "name");
    std::vector<xml_node> bodies;
    for (const xml_node body : children(pou, "body")) {
        std::ranges::copy(children(body), std::back_inserter(bodies));
    }
    if (bodies.empty()) {
        file.place(pou).refuse("the program {:.90} has no body in LD or ST; export it again with one", name);
    }
    for (const xml_node body : bodies) {
        if (const std::string_view language = xml::local_name(body); language != "LD" && language != "ST") {
            file.place(body).refuse(
                "the program {:.90} is written in {:.40}, which cannot be run; write it in LD or ST", name,
                language);
        }
    }
    for (const xml_node section : children(child(pou, "interface"))) {
        constexpr auto known = names("localVars", "inputVars", "outputVars", "inOutVars", "externalVars");
        if (std::ranges::find(known, xml::local_name(section)) != known.end()) {
            declare_section(file, section, assembler);
        } else if (xml::local_name(section) != "globalVars") {
            file.place(section).refuse("<{:.40}> in the program {:.90} cannot be run; use local variables",
                                       section.name(), name);
        }
    }
    for (const xml_node action : children(child(pou, "actions"))) {
        assembler.note(file.place(action), fmt::format("the action {:.90} is not called, and does not run",
                                                       attribute(action, "name")));
    }
    for (const xml_node body : bodies) {
        (xml::local_name(body) == "LD" ? assemble_diagram : assemble_text)(file, body, assembler);
    }
}

Project::Instance instance_of(const PlcopenFile& file, xml_node element) {
    Project::Instance instance{attribute(element, "name"), attribute(element, "typeName"),
                               file.place(element)};
    if (instance.program.empty()) {
        instance.program = instance.name;  // as CODESYS writes it
    }
    const xml_node task = element.parent();
    if (!attribute(task, "single").empty()) {
        file.place(task).refuse(
            "the task {:.90} starts on an event, which cannot be run; give it an interval",
            attribute(task, "name"));
    }
    instance.priority = task.attribute("priority").as_int();
    // CODESYS writes an interval in ISO 8601: PT0.02S.
    const std::string_view interval = attribute(task, "interval");
    if (!interval.empty()) {
        const std::string literal =
            interval.starts_with("PT") ? fmt::format("T#{}", interval.substr(2)) : std::string{interval};
        instance.interval_ms = literal_in(literal, file.place(task)).value;
    }
    return instance;
}

}  // namespace

PlcopenFile::PlcopenFile(const Source& source)
    : origin_(source.origin), document_(source.text, source.origin) {
    for (std::size_t at = source.text.find('\n'); at != std::string::npos;
         at = source.text.find('\n', at + 1)) {
        line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
    }
}

Place PlcopenFile::place(xml_node node) const {
    const auto before = std::ranges::lower_bound(line_ends_, node.offset_debug()) - line_ends_.begin();
    return {origin_, static_cast<std::size_t>(before) + 1};
}

std::vector<xml_node> children(xml_node parent, std::string_view name) {
    std::vector<xml_node> found;
    for (const xml_node node : parent.children()) {
        const std::string_view own = xml::local_name(node);
        if (node.type() == pugi::node_element &&
            (name.empty() ? own != "documentation" && own != "addData" : own == name)) {
            found.push_back(node);
        }
    }
    return found;
}

xml_node child(xml_node parent, std::string_view name) {
    return parent.find_child([&](xml_node node) { return xml::local_name(node) == name; });
}

std::string_view attribute(xml_node element, const char* name) {
    return trimmed(element.attribute(name).value());
}

Project read_plcopen(const Source& source, Assembler& assembler) {
    const auto file = std::make_shared<const PlcopenFile>(source);
    const xml_node root = file->root();
    if (xml::local_name(root) != "project") {
        file->place(root).refuse(
            "<{:.40}> does not begin a PLCopen project; export the logic as PLCopen XML (TC6)", root.name());
    }
    Project project;
    for (const xml_node list : all_named(root, "globalVars")) {
        assembler.symbols().add_prefix(attribute(list, "name"));
        declare_section(*file, list, assembler);
    }
    for (const xml_node list : all_named(root, "configVars")) {
        file->place(list).refuse("<configVars> cannot be run; give the initial values in the programs");
    }
    for (const xml_node pou : all_named(root, "pou")) {
        if (attribute(pou, "pouType") == "program") {
            project.programs.push_back({attribute(pou, "name"), file->place(pou), [file, pou, &assembler] {
                                            assemble_program(*file, pou, assembler);
                                        }});
        } else {
            // Were it used, its declaration or its call would be refused, unless it passed for a standard
            // one.
            if (is_standard_block(attribute(pou, "name"))) {
                file->place(pou).refuse("{} has the name of a standard block; rename or remove it",
                                        attribute(pou, "name"));
            }
            assembler.note(file->place(pou), fmt::format("the {:.40} {:.90} is not used, and does not run",
                                                         attribute(pou, "pouType"), attribute(pou, "name")));
        }
    }
    for (const xml_node element : all_named(root, "pouInstance")) {
        project.instances.push_back(instance_of(*file, element));
    }
    project.document = file;
    return project;
}

}  // namespace railward::ladder
