#include <algorithm>
#include <cmath>

#include "common/base/error.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/table/table.hpp"
#include "common/text/text_file.hpp"
#include "tools/commands/commands.hpp"
#include "trackside/ladder/engine.hpp"

namespace railward::commands {
namespace {

using ladder::VariableId;

constexpr double latest_ms = 1e12;
constexpr std::int64_t most_scans = 100'000'000;

struct Options {
    std::vector<std::filesystem::path> programs;
    std::filesystem::path inputs;
    std::uint64_t period_ms = 10;
    std::string watch;
    bool json = false;
};

struct Change {
    std::int64_t at_ms = 0;
    std::size_t input = 0;
    std::int64_t value = 0;
};

struct Script {
    std::vector<VariableId> inputs;
    std::vector<Change> changes;
    std::int64_t end_ms = 0;
};

struct Watched {
    std::string heading;
    VariableId variable = 0;
};

std::int64_t whole_number(const table::Cell& cell, double least, double most) {
    // Past this a double skips whole numbers.
    constexpr double exact = 9e15;
    const double number = cell.number(std::max(least, -exact), std::min(most, exact));
    if (number != std::floor(number)) {
        cell.refuse(fmt::format("is {}, but must be a whole number", number));
    }
    return static_cast<std::int64_t>(number);
}

std::int64_t value_in(const table::Cell& cell, const ladder::Variable& variable) {
    if (const std::optional<bool> flag =
            variable.type == ladder::Type::boolean ? cell.as_flag() : std::nullopt) {
        return *flag ? 1 : 0;
    }
    return whole_number(cell, static_cast<double>(variable.least), static_cast<double>(variable.most));
}

bool is_a_note(std::string_view heading, const ladder::Logic& logic) {
    constexpr auto notes = names("note", "notes", "comment", "comments", "remarks");
    return std::ranges::count(notes, lower_case(heading)) > 0 && !logic.find(heading);
}

/// A recorded trace serves as it is: "in:" before a name is dropped, and "out:" columns are left alone.
std::vector<table::Column> input_columns(const table::Table& table, const std::filesystem::path& file,
                                         const ladder::Logic& logic, Script& script) {
    const table::Column time = table.column({"t_ms"});
    std::vector<table::Column> columns;
    for (std::uint32_t i = 0; i < table.headings().size(); ++i) {
        const std::string_view heading = table.headings()[i];
        const std::string prefix = lower_case(heading.substr(0, heading.find(':') + 1));
        if (table::Column{i} == time || heading.empty() || prefix == "out:" || is_a_note(heading, logic)) {
            continue;
        }
        const VariableId input =
            logic.require(trimmed(heading.substr(prefix == "in:" ? prefix.size() : 0)), file.string());
        if (logic.variables[input].is_constant || std::ranges::count(script.inputs, input) > 0) {
            refuse("{}: the column {} is {}; remove it", file.string(), heading,
                   logic.variables[input].is_constant ? "a constant" : "there twice");
        }
        script.inputs.push_back(input);
        columns.push_back(table::Column{i});
    }
    return columns;
}

Script read_script(const std::filesystem::path& file, const ladder::Logic& logic) {
    table::Spellings known{"t_ms"};
    for (const ladder::Variable& variable : logic.variables) {
        known.emplace_back(variable.name);
    }
    known.resize(std::min<std::size_t>(known.size(), 100));
    const auto table = table::Table::parse(read_text_file(file, 64 * mebibyte), file.string(), known);
    const table::Column time = table.column({"t_ms"});
    Script script;
    const std::vector<table::Column> columns = input_columns(table, file, logic, script);
    if (table.rows().empty()) {
        refuse("{}: has no rows; add one for each time at which an input changes, and one for the end",
               file.string());
    }
    for (const table::Row& row : table.rows()) {
        const std::int64_t at_ms = whole_number(row[time], 0, latest_ms);
        if (at_ms < script.end_ms) {
            row[time].refuse(
                fmt::format("is {}, which is before the row above; sort the rows by time", at_ms));
        }
        script.end_ms = at_ms;
        for (std::size_t i = 0; i < columns.size(); ++i) {
            if (const std::optional<table::Cell> cell = row.find(columns[i])) {
                script.changes.push_back({at_ms, i, value_in(*cell, logic.variables[script.inputs[i]])});
            }
        }
    }
    return script;
}

/// Without a list, the variable of every coil.
std::vector<Watched> watched_in(std::string_view list, const ladder::Logic& logic) {
    std::vector<Watched> watched;
    if (list.empty()) {
        std::vector<bool> is_listed(logic.variables.size());
        for (const ladder::Rung& rung : logic.rungs) {
            if (!is_listed[rung.variable]) {
                is_listed[rung.variable] = true;
                watched.push_back({logic.variables[rung.variable].name, rung.variable});
            }
        }
    }
    while (!list.empty()) {
        const std::size_t end = std::min(list.find(','), list.size());
        const std::string_view name = trimmed(list.substr(0, end));
        watched.push_back({std::string{name}, logic.require(name, "--watch")});
        list.remove_prefix(std::min(end + 1, list.size()));
    }
    return watched;
}

void print_row(std::int64_t at_ms, const std::vector<Watched>& watched, const ladder::Engine& engine,
               bool as_json) {
    if (as_json) {
        json::Value row = json::Value::object().set("t_ms", at_ms);
        for (const Watched& column : watched) {
            row.set(column.heading, engine.value(column.variable));
        }
        fmt::print("{}\n", row.compact());
        return;
    }
    std::string row = std::to_string(at_ms);
    for (const Watched& column : watched) {
        row += "," + std::to_string(engine.value(column.variable));
    }
    fmt::print("{}\n", row);
}

void play(const Script& script, const std::vector<Watched>& watched, ladder::Engine engine,
          const Options& options) {
    std::vector<std::optional<std::int64_t>> held(script.inputs.size());
    std::vector<std::int64_t> shown(watched.size());
    auto next = script.changes.begin();
    for (std::int64_t at_ms = 0; at_ms <= script.end_ms;
         at_ms += static_cast<std::int64_t>(options.period_ms)) {
        for (; next != script.changes.end() && next->at_ms <= at_ms; ++next) {
            held[next->input] = next->value;
        }
        // Written before every scan, as a controller reads its inputs, even if a coil has changed one.
        for (std::size_t i = 0; i < held.size(); ++i) {
            if (held[i]) {
                engine.write(script.inputs[i], *held[i]);
            }
        }
        engine.scan(Instant{at_ms * 1000});
        bool has_changed = at_ms == 0;
        for (std::size_t i = 0; i < watched.size(); ++i) {
            const std::int64_t value = engine.value(watched[i].variable);
            has_changed = std::exchange(shown[i], value) != value || has_changed;
        }
        if (has_changed) {
            print_row(at_ms, watched, engine, options.json);
        }
    }
}

cli::Exit run(const Options& options) {
    cli::in_range("--period-ms", static_cast<double>(options.period_ms), 1, 3'600'000);
    const auto logic = ladder::read_logic(options.programs);
    const std::vector<Watched> watched = watched_in(options.watch, *logic);
    const Script script = read_script(options.inputs, *logic);
    if (script.end_ms / static_cast<std::int64_t>(options.period_ms) > most_scans) {
        refuse("{}: its last row, at {} ms, is more than {} scans away; end it sooner or raise --period-ms",
               options.inputs.string(), script.end_ms, most_scans);
    }
    for (const std::string& note : logic->notes) {
        fmt::print(stderr, "Note: {}\n", note);
    }
    if (!options.json) {
        std::string header = "t_ms";
        for (const Watched& column : watched) {
            header += "," + column.heading;
        }
        fmt::print("{}\n", header);
    }
    const cli::Progress progress{"Scanning", cli::Progress::Output::meanwhile};
    play(script, watched, ladder::Engine{logic}, options);
    return cli::Exit::done;
}

}  // namespace

void add_ladder_run(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.group("ladder", "Run relay logic")
        .subcommand(
            "run",
            "Run ladder logic or Structured Text against a table of inputs, and print each change as CSV",
            "railward ladder run examples/ladder/route.st --inputs examples/ladder/route.csv --period-ms 20 "
            "--watch Locked,Signal")
        .required("program", options->programs,
                  "PLCopen XML or Structured Text; several files share their globals")
        .required("--inputs", options->inputs,
                  "A CSV file of t_ms and variables; a row holds from its time on")
        .option("--period-ms", options->period_ms, "The time between scans (default 10)")
        .option("--watch", options->watch,
                "The variables to print, with commas between them (default every coil)")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
