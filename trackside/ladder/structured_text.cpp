#include <algorithm>

#include "trackside/ladder/project.hpp"
#include "trackside/ladder/statements.hpp"

// A file of Structured Text: its declarations, programs and configuration.
namespace railward::ladder {
namespace {

/// "A, B AT %IX0.1 : BOOL := TRUE;"
std::vector<Declaration> take_declarations(Tokens& tokens, bool is_constant) {
    std::vector<Token> declared;
    do {
        declared.push_back(tokens.take_word("a variable's name or END_VAR"));
    } while (tokens.accept(","));
    Declaration common{
        .name = declared.front().text, .is_constant = is_constant, .place = declared.front().place};
    if (tokens.accept("AT")) {
        common.address = tokens.take_word("an address such as %IX0.1").text;
    }
    tokens.expect(":");
    common.type = tokens.take_word("a type").text;
    require_known_type(common);
    if (tokens.accept(":=")) {
        common.initial = take_literal(tokens);
    }
    tokens.expect(";");
    std::vector<Declaration> declarations;
    for (const Token& name : declared) {
        common.name = name.text;
        common.place = name.place;
        declarations.push_back(common);
    }
    return declarations;
}

/// From after its keyword to END_VAR.
void declare_section(Tokens& tokens, Assembler& assembler, bool is_external) {
    const bool is_constant = tokens.accept("CONSTANT");
    if (const Place place = tokens.peek().place; tokens.accept("RETAIN")) {
        assembler.note(place, retain_remark);
    }
    tokens.accept("NON_RETAIN");
    while (!tokens.accept("END_VAR")) {
        for (const Declaration& declaration : take_declarations(tokens, is_constant)) {
            if (is_external) {
                assembler.symbols().declare_external(declaration);
            } else {
                assembler.symbols().declare(declaration);
            }
        }
    }
}

void assemble_program(Tokens tokens, Assembler& assembler) {
    for (;;) {
        const Token section = tokens.peek();
        if (section.is("VAR_TEMP") || section.is("VAR_GLOBAL") || section.is("VAR_ACCESS")) {
            section.place.refuse(
                "{} cannot stand in a program; use VAR, or put VAR_GLOBAL before the program", section.text);
        }
        if (!section.is("VAR") && !section.is("VAR_INPUT") && !section.is("VAR_OUTPUT") &&
            !section.is("VAR_IN_OUT") && !section.is("VAR_EXTERNAL")) {
            break;
        }
        tokens.take();
        declare_section(tokens, assembler, section.is("VAR_EXTERNAL"));
    }
    assemble_statements(tokens, assembler);
    tokens.expect("END_PROGRAM");
}

Project::Program take_program(Tokens& tokens, Assembler& assembler) {
    const Token name = tokens.take_word("the program's name");
    Project::Program program{name.text, name.place,
                             [tokens, &assembler] { assemble_program(tokens, assembler); }};
    while (!tokens.accept("END_PROGRAM")) {
        if (tokens.take().kind == Token::Kind::end) {
            name.place.refuse("the program {} never ends; close it with END_PROGRAM", name.text);
        }
    }
    return program;
}

/// "Name(INTERVAL := T#20ms, PRIORITY := 0);"
Project::Instance take_task(Tokens& tokens) {
    Project::Instance task{.name = tokens.take_word("the task's name").text};
    tokens.expect("(");
    do {
        const Token setting = tokens.take_word("INTERVAL or PRIORITY");
        if (!setting.is("INTERVAL") && !setting.is("PRIORITY")) {
            setting.place.refuse("the task {} has {}, which cannot be run; give it an INTERVAL", task.name,
                                 setting.text);
        }
        tokens.expect(":=");
        (setting.is("INTERVAL") ? task.interval_ms : task.priority) = take_literal(tokens).value;
    } while (tokens.accept(","));
    tokens.expect(")");
    tokens.expect(";");
    return task;
}

/// "Name WITH Task : Program;"
Project::Instance take_instance(Tokens& tokens, const std::vector<Project::Instance>& tasks) {
    const Token name = tokens.take_word("the instance's name");
    Project::Instance instance;
    if (tokens.accept("WITH")) {
        const Token task = tokens.take_word("a task");
        const auto found =
            std::ranges::find_if(tasks, [&](const auto& known) { return task.is(known.name); });
        if (found == tasks.end()) {
            task.place.refuse("the task {} is not declared; declare it above", task.text);
        }
        instance = *found;
    }
    tokens.expect(":");
    instance.name = name.text;
    instance.place = name.place;
    instance.program = tokens.take_word("a program").text;
    tokens.expect(";");
    return instance;
}

void read_configuration(Tokens& tokens, Assembler& assembler, Project& project) {
    tokens.take_word("the configuration's name");
    std::vector<Project::Instance> tasks;
    while (!tokens.accept("END_CONFIGURATION")) {
        if (tokens.accept("VAR_GLOBAL")) {
            declare_section(tokens, assembler, false);
        } else if (tokens.accept("RESOURCE")) {
            tokens.take_word("the resource's name");
            tokens.expect("ON");
            tokens.take_word("a kind of processor");
        } else if (tokens.accept("TASK")) {
            tasks.push_back(take_task(tokens));
        } else if (tokens.accept("PROGRAM")) {
            project.instances.push_back(take_instance(tokens, tasks));
        } else if (!tokens.accept("END_RESOURCE")) {
            tokens.refuse_next("VAR_GLOBAL, RESOURCE, TASK, PROGRAM or END_CONFIGURATION");
        }
    }
}

}  // namespace

Project read_structured_text(const Source& source, Assembler& assembler) {
    Project project;
    Tokens tokens{source.text, {source.origin}};
    while (tokens.peek().kind != Token::Kind::end) {
        const Token first = tokens.peek();
        if (tokens.accept("VAR_GLOBAL")) {
            declare_section(tokens, assembler, false);
        } else if (tokens.accept("PROGRAM")) {
            project.programs.push_back(take_program(tokens, assembler));
        } else if (tokens.accept("CONFIGURATION")) {
            read_configuration(tokens, assembler, project);
        } else if (tokens.accept("FUNCTION_BLOCK") || tokens.accept("FUNCTION") || tokens.accept("TYPE")) {
            first.place.refuse("{} {} cannot be run; write it as a PROGRAM with the standard blocks",
                               first.text, tokens.peek().text);
        } else if (!tokens.accept(";")) {
            tokens.refuse_next("PROGRAM, VAR_GLOBAL or CONFIGURATION");
        }
    }
    return project;
}

}  // namespace railward::ladder
