#include <fmt/core.h>

#include <memory>

#include "common/base/error.hpp"
#include "common/base/files.hpp"
#include "common/json/value.hpp"
#include "tools/commands/commands.hpp"
#include "tools/relays/field_plot.hpp"

namespace railward::commands {
namespace {

using namespace relays;
using Path = std::filesystem::path;

struct FieldOptions {
    std::optional<Path> plot;
    std::string fed = "both";
    double x_mm = 0;
    double z_mm = 40;
    double pitch_mm = 180;
    double current_ma = 15;
    double turns = 9000;
    bool json = false;
};

Metres in_millimetres(const std::string& option, double value, Metres least, Metres most) {
    return Metres{cli::in_range(option, value, least.si() * 1000, most.si() * 1000) / 1000};
}

cli::Exit field(const FieldOptions& options) {
    using namespace simulator;
    const std::optional<FedCoils> shown = from_name<FedCoils>(options.fed);
    if (!shown) {
        refuse("--fed must be {}", one_of(names_of(FedCoils{})));
    }
    const CoilPair coils{.turns = cli::in_range("--turns", options.turns, 1, 1e6),
                         .amperes = cli::in_range("--current-ma", options.current_ma, 0.01, 1e4) / 1000};
    const Spot sensor{
        in_millimetres("--x-mm", options.x_mm, -field_half_width, field_half_width), 0_m,
        in_millimetres("--z-mm", options.z_mm, coils.outer_radius + 0.0015_m, field_half_height)};
    const Metres pitch = in_millimetres("--pitch-mm", options.pitch_mm, 2 * coils.outer_radius, 10_m);
    const double centre = coil_field(coils, FedCoils::first, {-coils.spacing / 2, 0_m, 0_m}).magnitude();
    const double neighbour = coil_field(coils, FedCoils::both, {sensor.x, pitch, sensor.z}).magnitude();
    if (options.plot) {
        write_file(*options.plot, plot_field(coils, *shown, sensor));
    }
    std::string text =
        fmt::format("What a sensor gains at x = {:g} mm, z = {:g} mm, in µT:\n{:<10}{:>9}{:>9}{:>9}\n",
                    options.x_mm, options.z_mm, "Coils fed", "x", "z", "in all");
    json::Value readings = json::Value::object();
    for (const FedCoils fed : {FedCoils::first, FedCoils::second, FedCoils::both}) {
        const FluxDensity flux = coil_field(coils, fed, sensor);
        const auto tenths = [](double value) { return json::rounded(value, 1) + 0.0; };
        text += fmt::format("{:<10}{:9.1f}{:9.1f}{:9.1f}\n", name_of(fed), tenths(flux.x), tenths(flux.z),
                            flux.magnitude());
        readings.set(name_of(fed), json::Value::object().set("x", tenths(flux.x)).set("z", tenths(flux.z)));
    }
    text += fmt::format(
        "A relay {:g} mm beside it adds {:.1f} µT.\nThe centre of one coil, fed alone, has {:.2f} mT.",
        options.pitch_mm, neighbour, centre / 1000);
    const json::Value figures = json::Value::object()
                                    .set("sensor_ut", std::move(readings))
                                    .set("neighbour_ut", json::rounded(neighbour, 1))
                                    .set("coil_centre_ut", json::rounded(centre, 0));
    fmt::print("{}\n", options.json ? figures.compact() : text);
    return cli::Exit::done;
}

}  // namespace

void add_relays_field(cli::Command& root) {
    const auto plot = std::make_shared<FieldOptions>();
    root.group("relays", "")
        .subcommand("field", "Work out the field of a relay's coils, to choose a sensor's place",
                    "railward relays field --x-mm 48 --z-mm 40 -o field.svg")
        .option("-o,--plot", plot->plot, "Draw the field into this SVG file")
        .option("--fed", plot->fed, "The coils that are fed in the drawing: 1-3, 2-4 or both")
        .option("--x-mm", plot->x_mm, "The sensor's place along the coils, from between them")
        .option("--z-mm", plot->z_mm, "The sensor's height above the coils' axis")
        .option("--pitch-mm", plot->pitch_mm, "How far the next relay is")
        .option("--current-ma", plot->current_ma, "In each coil")
        .option("--turns", plot->turns, "Of each coil")
        .json_flag(plot->json)
        .action([plot] { return field(*plot); });
}

}  // namespace railward::commands
