#include "tools/doctor/doctor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/base/error.hpp"
#include "common/json/field.hpp"
#include "tools/doctor/blanks.hpp"
#include "tools/doctor/bystanders.hpp"
#include "tools/doctor/checks.hpp"

namespace railward::doctor {

// By any key of its own, so that one which is mistyped or missing does not hide the kind.
Kind kind_of(const Path& settings) {
    const json::Field root = json::Field::read(settings);
    const std::vector<std::string> keys = root.keys();
    const auto has_any = [&](auto... wanted) { return (... || (std::ranges::count(keys, wanted) > 0)); };
    if (has_any("gnss", "cab_page", "trip_folder")) {
        return Kind::locomotive;
    }
    if (has_any("listen", "archive")) {
        return Kind::gateway;
    }
    if (has_any("book") || (has_any("id") && has_any("gateway"))) {
        return Kind::dispatcher;
    }
    if (has_any("unit", "io", "watches") && has_any("key", "gateway")) {
        return Kind::trackside;
    }
    refuse(
        "{}: is not the settings of a locomotive, a trackside unit, a gateway or a dispatcher; "
        "`railward init` writes those",
        settings.string());
}

void examine(const Path& settings, Kind kind, const Listener& listener) {
    constexpr std::array examinations{examine_locomotive, examine_trackside, examine_gateway,
                                      examine_dispatcher};
    const Patient patient{settings, listener,
                          kind == Kind::dispatcher
                              ? std::nullopt
                              : find_process(fmt::format("railward-{}", name_of(kind)), settings)};
    const Check check = patient.check("settings");
    if (!check.attempt([&] { examinations.at(slot(kind))(patient); })) {
        name_blanks(check, settings);
        check.say(Verdict::skipped, "all else waits until the settings can be read");
    }
}

bool Patient::is_using_devices(const Check& check) const {
    if (process) {
        check.say(Verdict::skipped,
                  "left to the unit, which runs as process {}; read its log, or stop it first", *process);
    }
    return process.has_value();
}

}  // namespace railward::doctor
