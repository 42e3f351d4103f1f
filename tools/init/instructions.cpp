#include <fmt/format.h>

#include <algorithm>

#include "tools/init/site.hpp"

namespace railward::init {
namespace {

constexpr std::string_view filling_in = R"(
Next:
1. In each io.csv, give every lamp and point contact its input on the I/O module, counted from 0.
   Signals are listed with three aspects; correct the rows, and unit.tables in settings.json, to fit yours.
2. In each JSON file named above, replace every null. A unit refuses to start until that is done.
   A locomotive's inputs and coils are the standard ones; correct its wiring member if yours differ.
)";

constexpr std::string_view running_in_place =
    R"(3. Move each folder to its own computer, where its keys must stay readable by their owner alone.
   (For the Debian packages' services, run init with --installed instead.)
4. Start the gateway, and add someone who may use the depot:
     railward-gateway gateway/settings.json
     railward user add NAME --role admin --users gateway/users.sqlite
5. On each unit, mend what the doctor finds, and then start it:
     railward doctor settings.json
     railward-trackside settings.json      (or railward-locomotive, or railward restrict serve --settings)
)";

constexpr std::string_view running_installed =
    R"(3. Move each folder to its own computer, and install it there. UNIT is gateway, trackside or locomotive:
     sudo install -g railward-UNIT -m 640 -t /etc/railward/UNIT FOLDER/*
     sudo install -o railward-UNIT -m 600 -t /etc/railward/UNIT FOLDER/*.key
4. On each, the gateway first, mend what the doctor finds, and then start it:
     sudo -u railward-UNIT railward doctor /etc/railward/UNIT/settings.json
     sudo systemctl enable --now railward-UNIT
5. On the gateway, add someone who may use the depot:
     sudo -u railward-gateway railward user add NAME --role admin --users /var/lib/railward/gateway/users.sqlite
)";

constexpr std::string_view safekeeping =
    R"(6. Have each aspect shown and each point thrown, and compare the unit's log with the ground.
7. Keep authority/ off the units, and back it up: its keys admit units and sign line data.
   Delete the units' keys here once they are in place.
)";

std::string describe(const Kit& kit) {
    const std::string charge =
        kit.program == "trackside" ? fmt::format(" (signals: {}, points: {})", kit.signals, kit.points) : "";
    return kit.to_fill_in.empty() ? "ready"
                                  : fmt::format("fill in {}{}", fmt::join(kit.to_fill_in, ", "), charge);
}

}  // namespace

std::string instructions(const Site& site, const Plan& plan) {
    std::size_t width = 0;
    for (const Kit& kit : site.kits) {
        width = std::max(width, kit.folder.string().size() + 1);
    }
    std::string text = fmt::format("  {:<{}}  revision {}, with the units' public keys\n", "line.json", width,
                                   site.revision);
    for (const Kit& kit : site.kits) {
        text += fmt::format("  {:<{}}  {}\n", kit.folder.string() + "/", width, describe(kit));
    }
    text +=
        fmt::format("{}{}{}", filling_in, plan.installed ? running_installed : running_in_place, safekeeping);
    for (const std::string& warning : site.warnings) {
        text += fmt::format("\nWarning: {}\n", warning);
    }
    return text;
}

}  // namespace railward::init
