#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"
#include "common/trip/file.hpp"
#include "locomotive/recorder/replay.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using json::Value;
using trip::Integrity;

struct Options {
    std::filesystem::path trip;
    std::optional<std::filesystem::path> line;
    std::optional<std::string> key;
    bool json = false;
};

/// A log's words must not steer the terminal, or pass for a line of the verdict.
std::string printable(std::string text) {
    std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
    return text;
}

void print_line(const std::string& text) {
    fmt::print("{}\n", printable(text));
}

std::optional<PublicKey> given_key(const Options& options) {
    if (options.key && options.line) {
        refuse("--key and --line each say which key to trust; give one of them");
    }
    const auto key = options.key ? key_from_hex(*options.key) : std::nullopt;
    if (options.key && !key) {
        refuse("--key: must be the 64 hexadecimal digits that `railward keys show` prints");
    }
    return key;
}

std::optional<PublicKey> key_in(const Line& line, const std::optional<trip::Header>& header) {
    const auto unit = header ? line.find_unit(header->unit) : std::nullopt;
    return unit && line[*unit].role == Role::train ? line[*unit].key : std::nullopt;
}

std::string verdict(const trip::Verification& found, const trip::Contents& contents) {
    if (found.is_truncated && found.integrity == Integrity::cut_off) {
        return fmt::format(
            "CUT OFF: the file itself is cut short, as by a failed copy, and its tables cannot be read. "
            "The first {} records are as they were signed.",
            found.records);
    }
    switch (found.integrity) {
        case Integrity::broken:
            return fmt::format("BROKEN: {}.", found.fault->sentence);
        case Integrity::not_signed:
            return "UNSIGNED, as all logs of version 1 are: nothing shows whether it has been edited.";
        case Integrity::cut_off:
            return fmt::format(
                "CUT OFF after record {}, at {:.1f} s; up to there it is as it was signed. The unit is still "
                "running, or was stopped short, or the end has been removed.",
                found.records,
                contents.samples.empty() ? 0 : static_cast<double>(contents.samples.back().at_ms) / 1000);
        default:
            return fmt::format("Whole: all {} records are as they were signed, and the trip ended in order.",
                               found.records);
    }
}

void print_trust(const trip::Header& header, const Options& options, std::optional<PublicKey> trusted) {
    print_line("Key: " + key_to_hex(*header.key));
    if (!trusted) {
        print_line(
            "That is the log's own word: it shows damage, but not a forgery that was signed anew. To rule "
            "that "
            "out, give --line or --key.");
    } else if (options.line) {
        print_line(fmt::format("That is {}the key that {} lists for {}.", trusted == header.key ? "" : "NOT ",
                               options.line->string(), header.unit));
    } else {
        print_line(fmt::format("That is {}the key given with --key.", trusted == header.key ? "" : "NOT "));
    }
    if (header.simulated) {
        print_line("A simulation's keys follow from its seed, so anyone can sign with them.");
    }
}

Value to_json(const std::optional<trip::Fault>& fault) {
    return fault ? Value::object()
                       .set("record", fault->record)
                       .set("damage", name_of(fault->damage))
                       .set("text", fault->sentence)
                 : Value{};
}

struct Checked {
    std::optional<PublicKey> trusted;
    trip::Verification found;
    trip::Contents contents{};

    bool has_key() const { return contents.header && contents.header->key; }
};

Checked check(const Options& options) {
    const cli::Progress progress{"Verifying"};
    const std::optional<PublicKey> given = given_key(options);
    Checked checked{given, trip::verify_file(options.trip, given)};
    checked.contents = trip::read_blocks(checked.found.blocks);
    if (!options.line) {
        return checked;
    }
    // Only the log can say whose key to look up.
    const auto& header = checked.contents.header;
    checked.trusted = key_in(read_line_file(*options.line), header);
    if (checked.has_key() && !checked.trusted && !checked.found.fault) {
        refuse("{}: lists no key for the train {:.64}; give the line of the trip's day, or --key",
               options.line->string(), printable(header->unit));
    }
    if (checked.has_key() && checked.trusted && checked.trusted != header->key) {
        checked.found = trip::verify_file(options.trip, checked.trusted);
    }
    return checked;
}

void print_json(const Checked& checked, const Options& options) {
    const auto& [trusted, found, contents] = checked;
    const std::string_view given = options.line ? "line" : "option";
    fmt::print("{}\n", Value::object()
                           .set("ok", found.integrity == Integrity::whole)
                           .set("integrity", name_of(found.integrity))
                           .set("records", found.records)
                           .set("lost_records", contents.lost_records)
                           .set("first_fault", to_json(found.fault))
                           .set("unit", contents.header ? Value{contents.header->unit} : Value{})
                           .set("key", checked.has_key() ? Value{key_to_hex(*contents.header->key)} : Value{})
                           .set("trusted_key_from", trusted ? given : "trip")
                           .set("text", verdict(found, contents))
                           .compact());
}

void print_text(const Checked& checked, const Options& options) {
    const auto& [trusted, found, contents] = checked;
    if (const auto& header = contents.header) {
        print_line(fmt::format("{} of {}, begun {}", header->simulated ? "Simulated trip" : "Trip",
                               header->unit, to_iso8601(from_unix_ms(header->started_ms))));
    }
    print_line(verdict(found, contents));
    if (contents.lost_records > 0) {
        print_line(fmt::format("The log states that {} records were lost while its disk failed.",
                               contents.lost_records));
    }
    if (checked.has_key()) {
        print_trust(*contents.header, options, trusted);
    }
}

cli::Exit verify(const Options& options) {
    const Checked checked = check(options);
    if (options.json) {
        print_json(checked, options);
    } else {
        print_text(checked, options);
    }
    return checked.found.integrity == Integrity::whole ? cli::Exit::done : cli::Exit::fault_found;
}

void print_text(const recorder::Replay& replay, const trip::Verification& found) {
    fmt::print("Replayed {} cycles and {} messages, up to {:.1f} s, with the decisions that were recorded.\n",
               replay.cycles, replay.messages, replay.until.si());
    if (replay.difference) {
        print_line(fmt::format("DIFFERENT at {}.", replay.difference->sentence));
        print_line(fmt::format("Railward {} recorded the trip, and this is {}.", replay.recorded_by,
                               replay.replayed_by));
    } else if (replay.gap_record) {
        fmt::print("STOPPED at record {}: inputs were lost there while the disk failed.\n",
                   *replay.gap_record);
    } else if (found.fault) {
        print_line(fmt::format("STOPPED, because the log is broken: {}.", found.fault->sentence));
    } else {
        print_line(found.integrity == Integrity::whole ? "That is the whole trip."
                                                       : "The log is cut off there.");
    }
}

cli::Exit replay(const Options& options) {
    const trip::Verification found =
        cli::with_progress("Verifying", [&] { return trip::verify_file(options.trip); });
    if (found.integrity == Integrity::not_signed) {
        refuse(
            "{}: holds no inputs, so it cannot be replayed; unsigned logs, as all of version 1 are, do not "
            "keep them",
            options.trip.string());
    }
    const recorder::Replay replay = cli::with_progress(
        "Replaying", [&] { return recorder::replay(found.blocks, options.trip.string(), found.records); });
    const bool ok = !replay.difference && !replay.gap_record && !found.fault;
    if (options.json) {
        const auto& first = replay.difference;
        Value difference = first ? Value::object()
                                       .set("record", first->record)
                                       .set("at_s", json::rounded(first->at.si(), 3))
                                       .set("text", first->sentence)
                                 : Value{};
        fmt::print("{}\n", Value::object()
                               .set("ok", ok)
                               .set("cycles", replay.cycles)
                               .set("messages", replay.messages)
                               .set("until_s", json::rounded(replay.until.si(), 3))
                               .set("first_difference", std::move(difference))
                               .set("gap_record", replay.gap_record)
                               .set("integrity", name_of(found.integrity))
                               .set("first_fault", to_json(found.fault))
                               .set("recorded_by", replay.recorded_by)
                               .compact());
    } else {
        print_text(replay, found);
    }
    return ok ? cli::Exit::done : cli::Exit::fault_found;
}

}  // namespace

void add_trip_checks(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    cli::Command group = root.group("trip", "Check, replay, export and import trip logs");
    group
        .subcommand("verify", "Check that a trip log is as its unit signed it",
                    "railward trip verify trip.sqlite --line line.json")
        .required("TRIP", options->trip, "The locomotive's SQLite file")
        .option("--line", options->line, "Trust the key that this line file lists for the trip's unit")
        .option("--key", options->key, "Trust this public key, in hexadecimal")
        .json_flag(options->json)
        .action([options] { return verify(*options); });
    group
        .subcommand("replay", "Feed a trip's recorded inputs to the logic again, and compare each decision",
                    "railward trip replay trip.sqlite")
        .required("TRIP", options->trip, "The locomotive's SQLite file")
        .json_flag(options->json)
        .action([options] { return replay(*options); });
}

}  // namespace railward::commands
