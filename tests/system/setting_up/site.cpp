#include "tests/system/setting_up/site.hpp"

#include <fmt/core.h>

#include "common/json/field.hpp"
#include "common/line_file/line_file.hpp"
#include "common/table/cell_text.hpp"
#include "common/table/table.hpp"
#include "tests/support/eventually.hpp"

namespace railward::test {
namespace {

using Path = std::filesystem::path;

void fill_in_module(const Path& settings, const io::ModbusSettings& module) {
    edit(settings, R"("host": null)", R"("host": "127.0.0.1", "timeout_s": 2)");
    edit(settings, R"("port": 502)", fmt::format(R"("port": {})", module.port));
}

}  // namespace

std::string text_of(const Path& file) {
    return read_file(file, 16 * mebibyte);
}

void edit(const Path& file, std::string_view before, std::string_view after) {
    std::string text = text_of(file);
    const std::size_t at = text.find(before);
    ASSERT_NE(at, std::string::npos) << file << " lacks " << before;
    write_file(file, text.replace(at, before.size(), after));
}

std::vector<std::string> Diagnosis::faults() const {
    std::vector<std::string> found = findings;
    std::erase_if(found, [](const std::string& finding) { return !finding.starts_with("fault"); });
    return found;
}

Diagnosis doctor(const Path& settings) {
    const Finished finished = run_railward({"doctor", settings, "--json"});
    Diagnosis diagnosis{finished.status, {}};
    for (const json::Field& found :
         json::Field::parse(finished.output, finished.errors)["findings"].items()) {
        diagnosis.findings.push_back(
            fmt::format("{} {}: {}", found["verdict"].text(), found["check"].text(), found["text"].text()));
    }
    EXPECT_EQ(diagnosis.status, diagnosis.faults().empty() ? 0 : 1);
    return diagnosis;
}

Site::Site(const Path& line, const std::vector<std::string>& options) {
    std::vector<std::string> words{"init",         line,
                                   "-o",           scratch_ / "site",
                                   "--port",       std::to_string(port_),
                                   "--locomotive", "M62",
                                   "--train",      source_file("examples/trains/m62-3000t.json")};
    words.insert(words.end(), options.begin(), options.end());
    const Finished made = run_railward(words);
    EXPECT_EQ(made.status, 0) << made.errors;
    edit(settings("gateway"), R"("port": 8443)", R"("port": 0)");
}

Line Site::line() const {
    return read_line_file(*this / "line.json");
}

void Site::fill_in_trackside(std::string_view kit, const io::ModbusSettings& module) const {
    fill_in_module(settings(kit), module);
    const auto sheet = table::Table::read(*this / kit / "io.csv", {"kind", "id", "table", "contact"});
    std::string filled = "kind,id,table,contact,input\n";
    int first = 0;
    int next = 0;
    for (const table::Row& row : sheet.rows()) {
        const auto cell = [&](std::string_view heading) {
            const auto found = row.find(sheet.column({heading}));
            return found ? table::unguarded(found->text()) : "";
        };
        if (cell("contact") == "red" || cell("contact") == "left") {
            next = std::exchange(first, first + (cell("kind") == "signal" ? 11 : 3));
        }
        filled += table::csv_row(
            {cell("kind"), cell("id"), cell("table"), cell("contact"), std::to_string(next++)});
    }
    write_file(*this / kit / "io.csv", filled);
}

void Site::fill_in_locomotive(const io::ModbusSettings& module, std::string_view gnss) const {
    const Path file = settings(locomotive_kit);
    fill_in_module(file, module);
    edit(file, "\"device\": null,\n    \"baud\": 9600", gnss);
    edit(file, R"("port": 8080)", R"("port": 0)");
    // The two lengths, and the wheel's diameter and pulses.
    for (const std::string_view value : {"17.55", "3", "1.05", "200"}) {
        edit(file, "null", value);
    }
}

process::Child& Site::start(std::string_view kit, std::string_view label, std::string* announced) {
    process::Child& child =
        programs_.emplace_front(program(fmt::format("railward-{}", kit.substr(0, kit.find('/')))),
                                std::vector<std::string>{settings(kit)}, *this / kit / "log");
    const std::optional<std::string> value = child.announced(label, 60_s);
    EXPECT_TRUE(value) << log(kit);
    if (announced != nullptr) {
        *announced = value.value_or("");
    }
    return child;
}

std::string Site::log(std::string_view kit) const {
    return text_of(*this / kit / "log");
}

bool Site::comes_to_log(std::string_view kit, std::string_view words) const {
    return eventually([&] { return log(kit).find(words) != std::string::npos; });
}

}  // namespace railward::test
