#include <gmock/gmock.h>

#include <map>
#include <set>
#include <sstream>

#include "common/json/field.hpp"
#include "tests/support/places.hpp"
#include "tools/journey/journey.hpp"

// Real receivers' logs, against what gpsd makes of them. Each deliberate difference is explained where it is
// allowed.
namespace railward::journey {
namespace {

/// One of gpsd's reports of a fix. It makes several for an epoch, each after another sentence.
struct Report {
    std::optional<Timestamp> time;
    GeoPoint at;
    std::optional<Speed> speed;
};

std::vector<Report> reports_in(const std::filesystem::path& file) {
    std::vector<Report> reports;
    std::istringstream lines{read_file(file, mebibyte)};
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with(R"({"class":"TPV")")) {
            continue;
        }
        const auto report = json::Field::parse(line, file);
        if (report["mode"].number() >= 2 && report.find("lat")) {
            const auto speed = report.find("speed");
            reports.push_back({parse_timestamp(report.text_or("time", "")),
                               {report["lat"].number(), report["lon"].number()},
                               speed ? std::optional{Speed{speed->number()}} : std::nullopt});
        }
    }
    return reports;
}

std::string clock_of(const Timestamp& time) {
    return to_iso8601({std::nullopt, time.time_of_day}).substr(0, 12);
}

bool is_same_spot(GeoPoint a, GeoPoint b) {
    return std::abs(a.lat - b.lat) < 1e-9 && std::abs(a.lon - b.lon) < 1e-9;
}

int days_ahead_of_gpsd(const std::string& log) {
    constexpr int rollover = 1024 * 7;
    // The log's header says that it was made for April 2019. gpsd leaves the receiver's 1999 as it is.
    if (log == "april6_2019.log") {
        return rollover;
    }
    // The receiver says 2015, and is believed. gpsd takes that for a rollover, and reports 2034.
    return log == "neo-m8n.log" ? -rollover : 0;
}

/// Where this receiver sends no speed, gpsd derives one from the last position, and in the first epoch it
/// reports before the VTG has come. A derived speed is no second witness to the position, so Railward never
/// gives one.
bool has_derived_speed(const std::string& log, const Epoch& epoch) {
    return log == "humminbird-M37.log" && (!epoch.fix->speed || clock_of(epoch.time) == "19:41:02.000");
}

/// gpsd reports at the sentence that it has learned ends an epoch. These epochs lack that sentence, or come
/// while it is learning which it is, so it is silent. Their sentences are sound and say that they have a fix.
const std::map<std::string, std::set<std::string>> unreported_by_gpsd{
    {"bt451.log", {"14:33:08.500", "15:25:08.500"}},
    {"gp-320fw-2019-04-06-overflow.log", {"23:57:26.020"}},
    {"humminbird-M37.log", {"19:41:03.000", "19:41:04.000"}},
    {"neo-m8n.log", {"17:19:48.000"}}};

void expect_agreement(const std::string& log, const Epoch& epoch, const Report& report) {
    EXPECT_EQ(epoch.time.date, *report.time->date + days_ahead_of_gpsd(log));
    EXPECT_TRUE(is_same_spot(epoch.fix->at, report.at));
    if (!has_derived_speed(log, epoch)) {
        EXPECT_NEAR(epoch.fix->speed.value_or(-1_mps).si(), report.speed.value_or(-1_mps).si(), 0.001);
    }
}

/// Returns how many epochs were compared in full.
std::size_t compare(const std::filesystem::path& file) {
    const std::string log = file.filename();
    std::map<std::string, Epoch> ours;
    for (const Epoch& epoch : read_journey(file).epochs) {
        if (epoch.fix) {
            ours[clock_of(epoch.time)] = epoch;
        }
    }
    std::map<std::string, Report> theirs;
    std::vector<GeoPoint> untimed;
    for (const Report& report : reports_in(file.string() + ".chk")) {
        if (report.time) {
            theirs[clock_of(*report.time)] = report;
        } else {
            untimed.push_back(report.at);
        }
    }
    for (const auto& [clock, report] : theirs) {
        SCOPED_TRACE(clock);
        expect_agreement(log, ours.at(clock), report);
    }
    // Until it has a date gpsd gives no time at all, so those epochs are matched by their position.
    std::set<std::string> unreported;
    for (const auto& [clock, epoch] : ours) {
        const auto is_here = [&epoch](GeoPoint at) { return is_same_spot(at, epoch.fix->at); };
        if (!theirs.contains(clock) && std::ranges::none_of(untimed, is_here)) {
            unreported.insert(clock);
        }
    }
    EXPECT_EQ(unreported,
              unreported_by_gpsd.contains(log) ? unreported_by_gpsd.at(log) : std::set<std::string>{});
    return theirs.size();
}

TEST(RealReceivers, AgreeWithGpsd) {
    SKIP_WITHOUT_REAL_DATA();
    int logs = 0;
    std::size_t epochs = 0;
    for (const auto& file : std::filesystem::directory_iterator{test::real_data("nmea")}) {
        if (file.path().extension() == ".log") {
            SCOPED_TRACE(file.path());
            epochs += compare(file);
            ++logs;
        }
    }
    EXPECT_EQ(logs, 25);
    EXPECT_EQ(epochs, 668U);
}

}  // namespace
}  // namespace railward::journey
