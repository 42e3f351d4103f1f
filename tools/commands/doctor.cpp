#include "tools/doctor/doctor.hpp"

#include <algorithm>
#include <cstdio>
#include <memory>
#include <tuple>
#include <vector>

#include "common/cli/progress.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using doctor::Finding;
using doctor::Verdict;
using json::Value;

struct Options {
    std::filesystem::path settings;
    bool json = false;
};

/// What a device or a file says must not steer the terminal.
void print(Finding finding) {
    std::ranges::replace_if(
        finding.text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
    fmt::print("{:<8} {:<12} {}\n", finding.verdict == Verdict::fault ? "FAULT" : name_of(finding.verdict),
               finding.check, finding.text);
    std::ignore = std::fflush(stdout);
}

std::vector<Finding> examine(const Options& options, doctor::Kind kind) {
    std::vector<Finding> findings;
    std::optional<cli::Progress> progress{"Checking"};
    doctor::examine(options.settings, kind, [&](const Finding& finding) {
        findings.push_back(finding);
        if (!options.json) {
            progress.reset();
            print(finding);
            progress.emplace("Checking");
        }
    });
    return findings;
}

cli::Exit run(const Options& options) {
    const doctor::Kind kind = doctor::kind_of(options.settings);
    const std::vector<Finding> findings = examine(options, kind);
    const auto count = [&](Verdict verdict) {
        return std::ranges::count(findings, verdict, &Finding::verdict);
    };
    if (options.json) {
        Value checks = Value::list();
        for (const auto& [check, verdict, text] : findings) {
            checks.add(
                Value::object().set("check", check).set("verdict", name_of(verdict)).set("text", text));
        }
        fmt::print("{}\n", Value::object()
                               .set("kind", name_of(kind))
                               .set("ok", count(Verdict::fault) == 0)
                               .set("findings", std::move(checks))
                               .pretty());
    } else {
        fmt::print("\nFaults: {}. Warnings: {}. Skipped: {}.\n", count(Verdict::fault),
                   count(Verdict::warning), count(Verdict::skipped));
    }
    return count(Verdict::fault) == 0 ? cli::Exit::done : cli::Exit::fault_found;
}

}  // namespace

void add_doctor(cli::Command& root) {
    const auto options = std::make_shared<Options>();
    root.subcommand("doctor",
                    "Check a unit's settings, devices, keys, line data and link, and say what to mend",
                    "railward doctor site/gateway/settings.json")
        .required("settings", options->settings,
                  "Of a locomotive, a trackside unit, a gateway or a dispatcher")
        .json_flag(options->json)
        .action([options] { return run(*options); });
}

}  // namespace railward::commands
