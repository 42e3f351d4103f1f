#include <benchmark/benchmark.h>

#include "locomotive/braking/curve.hpp"
#include "locomotive/braking/limits.hpp"

// The model is made once for a train, and `under_train` once a cycle for all targets, so both are made
// outside the timed loops; `gradients_under_train` times the second by itself.
namespace railward::braking {
namespace {

constexpr int gradient_changes = 20;
constexpr Metres target = 5000_m;

/// Twenty changes 45 m apart before the target. They fall steadily, so that all are still there under a
/// train.
GradientProfile track() {
    GradientProfile profile;
    for (int i = 0; i <= gradient_changes; ++i) {
        profile.add(target - 45_m * (gradient_changes + 1 - i), {10.0 - i});
    }
    return profile;
}

TrainData lambda_train() {
    return {"", 600_m, 160_kmh, 7_s, LambdaBrakes{100, BrakePosition::passenger_p}, true};
}

TrainData ptr_train() {
    return {"", 550_m, 100_kmh, 7_s, PtrBrakes{PtrKind::freight, {116.5}, {3000}, 156, {20}, 0.33}};
}

void expect_all_changes(benchmark::State& state, const GradientProfile& under_train, Metres braking) {
    const auto changes = under_train.changes();
    if (changes.size() != gradient_changes + 1 || !is_finite(braking) || target - braking > changes[1].from) {
        state.SkipWithError("the curve does not pass all 20 gradient changes");
    }
}

/// Draws the curve afresh, and reads all six limits from it. The target is 150 ns.
void all_etcs_limits_of_one_target(benchmark::State& state) {
    const TrainData train = lambda_train();
    const EtcsModel model = etcs_model(train);
    const GradientProfile under_train = track().under_train(train.length);
    Motion motion{140_kmh, 3_kmh, 0.1_mps2};
    expect_all_changes(state, under_train, etcs_limits(model, train, under_train, {target}, motion).ebd);
    for ([[maybe_unused]] auto pass : state) {
        benchmark::DoNotOptimize(motion);
        benchmark::DoNotOptimize(etcs_limits(model, train, under_train, {target}, motion));
    }
}
BENCHMARK(all_etcs_limits_of_one_target);

void all_ptr_distances_of_one_target(benchmark::State& state) {
    const TrainData train = ptr_train();
    const PtrModel model{std::get<PtrBrakes>(train.brakes)};
    const GradientProfile under_train = track().under_train(train.length);
    expect_all_changes(state, under_train,
                       ptr_distances(model, train, under_train, {target}, 100_kmh).braking);
    for ([[maybe_unused]] auto pass : state) {
        benchmark::DoNotOptimize(ptr_distances(model, train, under_train, {target}, 100_kmh));
    }
}
BENCHMARK(all_ptr_distances_of_one_target);

void draw_curve(benchmark::State& state, const TrainData& train) {
    const auto model = make_model(train);
    const GradientProfile under_train = track().under_train(train.length);
    const auto draw = [&] { return BrakingCurve{*model, 1, under_train, {target, 0_mps}, train.max_speed}; };
    expect_all_changes(state, under_train, draw().distance_from(train.max_speed));
    for ([[maybe_unused]] auto pass : state) {
        const BrakingCurve curve = draw();
        benchmark::DoNotOptimize(&curve);
    }
}
BENCHMARK_CAPTURE(draw_curve, etcs, lambda_train());
BENCHMARK_CAPTURE(draw_curve, ptr, ptr_train());

void read_distance_and_speed(benchmark::State& state) {
    const auto model = make_model(ptr_train());
    const BrakingCurve curve{*model, 1, track(), {target, 0_mps}, 100_kmh};
    int step = 0;
    for ([[maybe_unused]] auto pass : state) {
        step = (step + 37) % 100;
        benchmark::DoNotOptimize(curve.distance_from(1_kmh * step));
        benchmark::DoNotOptimize(curve.speed_at(10_m * step));
    }
}
BENCHMARK(read_distance_and_speed);

void gradients_under_train(benchmark::State& state) {
    const GradientProfile profile = track();
    for ([[maybe_unused]] auto pass : state) {
        const GradientProfile under_train = profile.under_train(550_m);
        benchmark::DoNotOptimize(&under_train);
    }
}
BENCHMARK(gradients_under_train);

}  // namespace
}  // namespace railward::braking
