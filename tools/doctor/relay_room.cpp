#include "tools/doctor/relay_room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <set>
#include <thread>

#include "common/base/clock.hpp"
#include "tools/doctor/module.hpp"
#include "trackside/aspects/point_detector.hpp"

namespace railward::doctor {
namespace {

using namespace trackside;
using Sample = FieldInputs::Sample;

constexpr Seconds watching_time = 1.5_s;
constexpr std::chrono::milliseconds sampling_pause{20};

std::vector<Sample> take_samples(const ProgramSettings& settings, const std::vector<Input>& in_use,
                                 InputRange registers) {
    FieldInputs field{settings.io, settings.wiring, in_use, registers};
    std::vector<Sample> samples;
    for (const Instant end = steady_now() + watching_time; steady_now() < end;
         std::this_thread::sleep_for(sampling_pause)) {
        field.catch_up(false);
        samples.push_back(field.read(steady_now()));
        if (!field.fault().empty()) {
            refuse_module(settings.io, field.fault());
        }
    }
    return samples;
}

/// Which of the contacts were closed throughout, and which at any time.
struct Seen {
    Pattern always = ~Pattern{0};
    Pattern ever = 0;
};

Seen seen_on(const std::vector<Input>& inputs, const std::vector<Sample>& samples) {
    Seen seen;
    for (const Sample& sample : samples) {
        Pattern closed = 0;
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            closed |= static_cast<Pattern>(sample.contacts[inputs[i]]) << i;
        }
        seen = {seen.always & closed, seen.ever | closed};
    }
    return seen;
}

std::string lamps_in(Pattern pattern, const AspectTable& table) {
    std::vector<std::string_view> lit;
    for (std::size_t i = 0; i < table.lamps.size(); ++i) {
        if (((pattern >> i) & 1U) != 0) {
            lit.emplace_back(table.lamps[i]);
        }
    }
    return fmt::format("{}", fmt::join(lit, " and "));
}

void check_signal(const Check& check, const SignalWiring& signal, const std::vector<Sample>& samples) {
    const Seen seen = seen_on(signal.lamps, samples);
    const AspectTable& table = *signal.table;
    const auto shown = std::ranges::find_if(table.rules, [&](const AspectRule& rule) {
        return rule.steady == seen.always && (rule.steady | rule.flashing) == seen.ever;
    });
    if (shown != table.rules.end()) {
        check.say(Verdict::ok, "signal {} shows {}, with {}", signal.id, name_of(shown->state.aspect),
                  lamps_in(seen.ever, table));
    } else if (seen.ever == 0) {
        check.say(Verdict::warning,
                  "signal {} is dark, which trains take for Stop; check its inputs and their supply",
                  signal.id);
    } else if (seen.always != seen.ever) {
        check.say(Verdict::warning,
                  "signal {} has changed, or flashes as no aspect of its table does, with {}; ask again",
                  signal.id, lamps_in(seen.ever, table));
    } else {
        check.say(Verdict::fault,
                  "signal {} has {} lit, which is no aspect of the table {}; check its wires and the table",
                  signal.id, lamps_in(seen.ever, table), table.name);
    }
}

void check_point(const Check& check, const PointWiring& point, const std::vector<Sample>& samples) {
    const Seen seen = seen_on(inputs_of(point), samples);
    constexpr Pattern both = PointDetector::left | PointDetector::right;
    if ((seen.always & both) == both) {
        check.say(Verdict::fault, "point {} is detected both left and right; check inputs {} and {}",
                  point.id, point.left, point.right);
    } else if (seen.always == seen.ever &&
               (seen.ever == PointDetector::left || seen.ever == PointDetector::right)) {
        check.say(Verdict::ok, "point {} lies {}", point.id,
                  seen.ever == PointDetector::left ? "left" : "right");
    } else {
        check.say(Verdict::warning, "point {} {}, so trains stop before it; check it and its inputs",
                  point.id, (seen.ever & PointDetector::trailed) != 0 ? "is trailed" : "has no end position");
    }
}

}  // namespace

void check_relay_room(const Check& check, const ProgramSettings& settings, const WatchedInputs& watched) {
    std::vector<Input> in_use = inputs_of(settings.unit);
    in_use.insert(in_use.end(), watched.contacts.begin(), watched.contacts.end());
    if (in_use.empty() && watched.registers.end == 0) {
        check.say(Verdict::skipped, "nothing is wired");
        return;
    }
    const std::vector<Sample> samples = take_samples(settings, in_use, watched.registers);
    if (watched.registers.end > 0 &&
        std::ranges::all_of(samples, [](const Sample& one) { return one.registers.empty(); })) {
        refuse(
            "{} does not give the input registers {} to {}; check the counting heads' addresses, and "
            "wiring.one_connection",
            describe(settings.io), watched.registers.first, watched.registers.end - 1);
    }
    check.say(Verdict::ok, "{} answers", describe(settings.io));
    std::set<Input> contradicted;
    for (const Sample& sample : samples) {
        contradicted.insert(sample.unknown.begin(), sample.unknown.end());
    }
    for (const Input input : contradicted) {
        check.say(
            Verdict::fault,
            "input {} and its back contact are both open or both closed; check the relay and both wires",
            input);
    }
    for (const SignalWiring& signal : settings.unit.signals) {
        check_signal(check, signal, samples);
    }
    for (const PointWiring& point : settings.unit.points) {
        check_point(check, point, samples);
    }
}

}  // namespace railward::doctor
