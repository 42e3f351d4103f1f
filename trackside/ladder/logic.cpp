#include "trackside/ladder/logic.hpp"

#include <algorithm>

#include "common/base/files.hpp"
#include "common/text/text_file.hpp"
#include "trackside/ladder/project.hpp"
#include "trackside/ladder/tokens.hpp"

namespace railward::ladder {
namespace {

constexpr std::size_t largest_source = 32 * mebibyte;
constexpr std::size_t most_programs = 1000;

void check_intervals(const std::vector<Project::Instance>& instances) {
    const Project::Instance* timed = nullptr;
    for (const Project::Instance& instance : instances) {
        if (timed && instance.interval_ms != 0 && instance.interval_ms != timed->interval_ms) {
            instance.place.refuse(
                "{} is to run every {} ms and {} every {} ms, but all programs share one scan; put them in "
                "one task",
                instance.name, instance.interval_ms, timed->name, timed->interval_ms);
        }
        timed = instance.interval_ms != 0 ? &instance : timed;
    }
}

/// Without a configuration every program runs once, in the order of the file.
void assemble(Project& project, Assembler& assembler) {
    std::vector<Project::Instance>& instances = project.instances;
    if (std::max(instances.size(), project.programs.size()) > most_programs) {
        refuse("{}: has more than {} programs; join some",
               (instances.empty() ? project.programs[0].place : instances[0].place).origin, most_programs);
    }
    const auto runs_of = [&](std::string_view program) {
        return std::ranges::count_if(instances,
                                     [&](const auto& run) { return same_name(run.program, program); });
    };
    const bool is_configured = !instances.empty();
    for (const Project::Program& program : project.programs) {
        if (std::ranges::count_if(project.programs, [&](const auto& other) {
                return same_name(other.name, program.name);
            }) > 1) {
            program.place.refuse("there are two programs called {:.90}; rename one", program.name);
        }
        if (!is_configured) {
            instances.push_back({program.name, program.name, program.place});
        } else if (runs_of(program.name) == 0) {
            assembler.note(program.place,
                           fmt::format("the program {} is in no task, and does not run", program.name));
        }
    }
    check_intervals(instances);
    std::ranges::stable_sort(instances, {}, &Project::Instance::priority);
    for (const Project::Instance& instance : instances) {
        const auto program = std::ranges::find_if(
            project.programs, [&](const auto& known) { return same_name(known.name, instance.program); });
        if (program == project.programs.end()) {
            instance.place.refuse("{:.90} is to run, but this file has no such program; add it",
                                  instance.program);
        }
        assembler.symbols().begin_program(runs_of(program->name) == 1 ? program->name : instance.name,
                                          instance.place);
        program->assemble();
    }
}

}  // namespace

std::optional<VariableId> Logic::find(std::string_view name) const {
    const auto found = by_name.find(lower_case(name));
    return found == by_name.end() ? std::nullopt : std::optional{found->second};
}

VariableId Logic::require(std::string_view name, std::string_view where) const {
    if (const std::optional<VariableId> found = find(name)) {
        return *found;
    }
    const std::string ending = "." + lower_case(name);
    std::vector<std::string_view> known;
    std::vector<std::string_view> meant;
    for (const Variable& variable : variables) {
        (lower_case(variable.name).ends_with(ending) ? meant : known).emplace_back(variable.name);
    }
    if (const auto nearest = nearest_name(name.substr(0, 100), known); nearest && meant.empty()) {
        meant.push_back(*nearest);
    }
    meant.resize(std::min<std::size_t>(meant.size(), 5));
    refuse("{}: the logic has no variable \"{:.100}\"; {}", where, name,
           meant.empty() ? "use a name that it declares" : fmt::format("did you mean {}?", one_of(meant)));
}

std::shared_ptr<const Logic> parse_logic(std::span<const Source> sources) {
    const auto logic = std::make_shared<Logic>();
    Assembler assembler{*logic};
    std::vector<Project> projects;
    for (const Source& source : sources) {
        const std::size_t first = source.text.find_first_not_of(" \t\r\n");
        const bool is_xml = first != std::string::npos && source.text[first] == '<';
        projects.push_back((is_xml ? read_plcopen : read_structured_text)(source, assembler));
    }
    if (std::ranges::all_of(projects, [](const Project& project) { return project.programs.empty(); })) {
        refuse(
            "{}: holds no program; give PLCopen XML with a program in it, or Structured Text between PROGRAM "
            "and END_PROGRAM",
            sources.empty() ? "the logic" : sources.front().origin);
    }
    for (Project& project : projects) {
        assemble(project, assembler);
    }
    assembler.finish();
    return logic;
}

std::shared_ptr<const Logic> parse_logic(std::string text, std::string origin) {
    const Source source{std::move(origin), std::move(text)};
    return parse_logic({&source, 1});
}

std::shared_ptr<const Logic> read_logic(std::span<const std::filesystem::path> files) {
    std::vector<Source> sources;
    for (const std::filesystem::path& file : files) {
        sources.push_back({file.string(), read_text_file(file, largest_source)});
    }
    return parse_logic(sources);
}

}  // namespace railward::ladder
