#include "locomotive/train/train_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/json/misspelt.hpp"

namespace railward {
namespace {

using json::Field;
using json::Value;

constexpr int file_version = 1;
constexpr std::size_t longest_name = 200;
constexpr double heaviest_axle_t = 45;

/// In the order of `TrainData::brakes`.
enum class Model : std::uint8_t { ptr, etcs_lambda, etcs_gamma };
constexpr auto names_of(Model /*tag*/) {
    return names("ptr", "etcs_lambda", "etcs_gamma");
}

template <class T>
std::optional<T> optional_number(const Field& object, std::string_view key, double least, double most) {
    const auto member = object.find(key);
    return member ? std::optional{T{member->number(least, most)}} : std::nullopt;
}

std::string read_name(const Field& train) {
    std::string name = train.text_or("name", "Unnamed train");
    const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == '\x7f'; };
    if (name.size() > longest_name || std::ranges::any_of(name, is_control)) {
        train["name"].refuse(fmt::format("must be one line of at most {} bytes", longest_name));
    }
    return name;
}

/// Only the resistance of freight wagons depends on it, so other trains may leave it out.
Tonnes read_axle_load(const Field& brakes, const PtrBrakes& ptr) {
    if (ptr.kind == PtrKind::freight && ptr.wagons.value > 0) {
        return {brakes["axle_load_t"].number(2, heaviest_axle_t)};
    }
    return {brakes.number_or("axle_load_t", 0, 0, heaviest_axle_t)};
}

PtrBrakes read_ptr(const Field& brakes) {
    brakes.allow_keys({"model", "kind", "locomotive_t", "wagons_t", "axles", "axle_load_t", "braking_ratio",
                       "shoes", "preparation_s", "preparation_gradient_s", "service_share"});
    PtrBrakes ptr;
    ptr.kind = brakes["kind"].choice<PtrKind>();
    ptr.locomotive = {brakes["locomotive_t"].number(5, 2'000)};
    ptr.wagons = {brakes["wagons_t"].number(0, 20'000)};
    ptr.axles = static_cast<int>(brakes["axles"].integer(2, 1'000));
    ptr.axle_load = read_axle_load(brakes, ptr);
    ptr.braking_ratio = brakes["braking_ratio"].number(0.05, 1);
    ptr.shoes = brakes["shoes"].choice<Shoes>();
    ptr.preparation = optional_number<Seconds>(brakes, "preparation_s", 1, 60);
    ptr.preparation_gradient = optional_number<Seconds>(brakes, "preparation_gradient_s", 0, 60);
    ptr.service_share = brakes.number_or("service_share", ptr.service_share, 0.3, 1);

    const double load = (ptr.locomotive.value + ptr.wagons.value) / ptr.axles;
    if (load > heaviest_axle_t) {
        brakes["axles"].refuse(
            fmt::format("is {}, which puts {:.1f} t on each, over the limit of {} t; count the whole train's "
                        "axles, and check locomotive_t and wagons_t",
                        ptr.axles, load, heaviest_axle_t));
    }
    return ptr;
}

LambdaBrakes read_lambda(const Field& brakes) {
    brakes.allow_keys({"model", "lambda_pct", "position", "kv", "kr", "kt", "rotating_mass_pct"});
    LambdaBrakes lambda;
    lambda.lambda_pct = brakes["lambda_pct"].number(30, 250);
    lambda.position = brakes["position"].choice<BrakePosition>();
    lambda.kv = brakes.number_or("kv", lambda.kv, 0.1, 1.55);
    lambda.kr = brakes.number_or("kr", lambda.kr, 0.1, 1.55);
    lambda.kt = brakes.number_or("kt", lambda.kt, 0.1, 1.55);
    lambda.rotating_mass_pct = optional_number<double>(brakes, "rotating_mass_pct", 0, 50);
    return lambda;
}

GammaBrakes read_gamma(const Field& brakes) {
    brakes.allow_keys({"model", "emergency_mps2", "service_mps2", "emergency_build_up_s",
                       "service_build_up_s", "kdry", "kwet", "available_adhesion", "rotating_mass_pct"});
    return {.emergency = Acceleration{brakes["emergency_mps2"].number(0.05, 3)},
            .service = Acceleration{brakes["service_mps2"].number(0.05, 3)},
            .emergency_build_up = Seconds{brakes["emergency_build_up_s"].number(0, 60)},
            .service_build_up = Seconds{brakes["service_build_up_s"].number(0, 60)},
            .kdry = brakes["kdry"].number(0.1, 1),
            .kwet = brakes["kwet"].number(0.1, 1),
            .available_adhesion = brakes.number_or("available_adhesion", 0, 0, 1),
            .rotating_mass_pct = optional_number<double>(brakes, "rotating_mass_pct", 0, 50)};
}

void keep_within(const Field& field, double most, std::string_view model) {
    if (field.number() > most) {
        field.refuse(fmt::format("is {}, but {} holds only up to {}; correct it, or use etcs_gamma",
                                 field.number(), model, most));
    }
}

decltype(TrainData::brakes) read_brakes(const Field& train) {
    const Field brakes = train["brakes"];
    json::refuse_misspelt(brakes, {"model"});
    const auto model = brakes["model"].choice<Model>();
    if (model == Model::etcs_gamma) {
        return read_gamma(brakes);
    }
    keep_within(train["max_speed_kmh"], 200, name_of(model));
    if (model == Model::ptr) {
        return read_ptr(brakes);
    }
    const LambdaBrakes lambda = read_lambda(brakes);
    keep_within(train["length_m"], lambda.position == BrakePosition::passenger_p ? 900 : 1'500,
                fmt::format("etcs_lambda in {}", name_of(lambda.position)));
    return lambda;
}

void write(Value& brakes, const PtrBrakes& ptr) {
    brakes.set("kind", name_of(ptr.kind))
        .set("locomotive_t", ptr.locomotive.value)
        .set("wagons_t", ptr.wagons.value)
        .set("axles", ptr.axles)
        .set("axle_load_t", ptr.axle_load.value)
        .set("braking_ratio", ptr.braking_ratio)
        .set("shoes", name_of(ptr.shoes))
        .set("service_share", ptr.service_share);
    if (ptr.preparation) {
        brakes.set("preparation_s", ptr.preparation->si());
    }
    if (ptr.preparation_gradient) {
        brakes.set("preparation_gradient_s", ptr.preparation_gradient->si());
    }
}

void write(Value& brakes, const LambdaBrakes& lambda) {
    brakes.set("lambda_pct", lambda.lambda_pct)
        .set("position", name_of(lambda.position))
        .set("kv", lambda.kv)
        .set("kr", lambda.kr)
        .set("kt", lambda.kt);
    if (lambda.rotating_mass_pct) {
        brakes.set("rotating_mass_pct", *lambda.rotating_mass_pct);
    }
}

void write(Value& brakes, const GammaBrakes& gamma) {
    brakes.set("emergency_mps2", gamma.emergency.si())
        .set("service_mps2", gamma.service.si())
        .set("emergency_build_up_s", gamma.emergency_build_up.si())
        .set("service_build_up_s", gamma.service_build_up.si())
        .set("kdry", gamma.kdry)
        .set("kwet", gamma.kwet)
        .set("available_adhesion", gamma.available_adhesion);
    if (gamma.rotating_mass_pct) {
        brakes.set("rotating_mass_pct", *gamma.rotating_mass_pct);
    }
}

}  // namespace

TrainData read_train(const Field& train) {
    train.format_version(file_version);
    train.allow_keys({"version", "name", "length_m", "max_speed_kmh", "epv_delay_s", "brakes",
                      "service_brake_command", "traction_cut_off", "traction_cut_off_s"});
    return {.name = read_name(train),
            .length = Metres{train["length_m"].number(3, 4'000)},
            .max_speed = from_kmh(train["max_speed_kmh"].number(5, 500)),
            .epv_delay = Seconds{train["epv_delay_s"].number(0, 30)},
            .brakes = read_brakes(train),
            .service_brake_command = train.flag_or("service_brake_command", false),
            .traction_cut_off = train.flag_or("traction_cut_off", false),
            .traction_cut_off_time = Seconds{train.number_or("traction_cut_off_s", 0, 0, 30)}};
}

TrainData read_train_file(const std::filesystem::path& path) {
    return read_train(Field::read(path));
}

Value to_json(const TrainData& train) {
    Value brakes = Value::object().set("model", name_of(static_cast<Model>(train.brakes.index())));
    std::visit([&brakes](const auto& declared) { write(brakes, declared); }, train.brakes);
    return Value::object()
        .set("version", file_version)
        .set("name", train.name)
        .set("length_m", train.length.si())
        .set("max_speed_kmh", json::rounded(to_kmh(train.max_speed), 9))
        .set("epv_delay_s", train.epv_delay.si())
        .set("service_brake_command", train.service_brake_command)
        .set("traction_cut_off", train.traction_cut_off)
        .set("traction_cut_off_s", train.traction_cut_off_time.si())
        .set("brakes", std::move(brakes));
}

}  // namespace railward
