#include "tools/circuit/analysis.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace railward::circuit {
namespace {

constexpr Seconds shortest_reference = 1_s;
/// A train's harmonic begins before the level has fallen.
constexpr Seconds clear_of_trains = 0.5_s;
/// Of the carrier. An emitter's own third harmonic is well below it.
constexpr double strong_harmonic = 0.02;

/// Gathers the spells of one finding.
class Chronicle {
public:
    void note(Spell moment, Finding finding) {
        if (!finding.evident) {
            evident_since_.reset();
        } else if (!evident_since_) {
            evident_since_ = moment.low;
        }
        if (finding.holds && !holds_) {
            spells_.push_back({evident_since_.value_or(moment.low), moment.high});
        } else if (finding.holds && finding.evident) {
            spells_.back().high = moment.high;
        }
        holds_ = finding.holds;
    }
    Spells take() { return std::move(spells_); }

private:
    Spells spells_;
    std::optional<Seconds> evident_since_;
    bool holds_ = false;
};

void apply_criteria(const Recording& recording, Analysis& analysis) {
    const std::deque<Measurement>& all = recording.measurements();
    Detector detector;
    Chronicle level;
    Chronicle harmonic;
    Chronicle occupied;
    Chronicle poor_shunt;
    Chronicle clipped;
    for (const Measurement& now : all) {
        const Verdict& verdict = detector.step(now, analysis.reference, analysis.criteria);
        // The first and the last window stand for the ends of the recording.
        const Spell moment{&now == &all.front() ? 0_s : now.at - Measurement::period / 2,
                           &now == &all.back() ? recording.length() : now.at + Measurement::period / 2};
        level.note(moment, {verdict.level_occupied, verdict.level_occupied});
        harmonic.note(moment, verdict.harmonic);
        occupied.note(moment, verdict.occupied);
        poor_shunt.note(moment, verdict.poor_shunt);
        clipped.note(moment, {now.clipped, now.clipped});
    }
    analysis.level_occupied = level.take();
    analysis.harmonic_occupied = harmonic.take();
    analysis.occupied = occupied.take();
    analysis.poor_shunt = poor_shunt.take();
    analysis.clipped = clipped.take();
}

/// The spells must be in order.
bool any_overlaps(const Spells& spells, Spell other) {
    const auto first = std::ranges::lower_bound(spells, other.low, {}, &Spell::high);
    return first != spells.end() && first->overlaps(other);
}

Seconds total(const Spells& spells) {
    Seconds sum;
    for (const Spell spell : spells) {
        sum += spell.width();
    }
    return sum;
}

std::string in_words(Spell spell) {
    return fmt::format("{:.2f} to {:.2f} s", spell.low.si(), spell.high.si());
}

void check_lengths(const Recording& recording, Spell stretch) {
    if (recording.length() < shortest_reference) {
        refuse("{}: is too short: it lasts {:.2f} s, and the reference alone needs {:g} s; record for longer",
               recording.name(), recording.length().si(), shortest_reference.si());
    }
    if (stretch.high > recording.length() + Measurement::period) {
        refuse("{}: is too short for --reference-s {:g}:{:g}: it lasts {:.2f} s; give a stretch within it",
               recording.name(), stretch.low.si(), stretch.high.si(), recording.length().si());
    }
    if (stretch.width() < shortest_reference - 0.001_s) {
        refuse("{}: --reference-s {:g}:{:g} is too short; give {:g} s or more of empty track",
               recording.name(), stretch.low.si(), stretch.high.si(), shortest_reference.si());
    }
}

/// `analysis` holds what the level alone has found.
void learn_reference(const Recording& recording, Analysis& analysis) {
    const Spell stretch = analysis.reference_stretch;
    Survey survey;
    Seconds clipped;
    Seconds occupied;
    for (const Measurement& now : recording.measurements()) {
        if (now.at - Measurement::reach < stretch.low || now.at + Measurement::reach > stretch.high) {
            continue;
        }
        if (now.clipped) {
            clipped += Measurement::period;
        } else if (any_overlaps(analysis.level_occupied,
                                {now.at - clear_of_trains, now.at + clear_of_trains})) {
            occupied += Measurement::period;
        } else {
            survey.add(now);
        }
    }
    const bool is_spoilt = survey.length() < clipped + occupied;
    if (is_spoilt && clipped >= occupied) {
        refuse(
            "{}: is clipped in the reference stretch, {}, and clipping makes a third harmonic of its own; "
            "record again with less gain",
            recording.name(), in_words(stretch));
    }
    if (total(analysis.level_occupied) >= recording.length()) {
        analysis.warnings.emplace_back(
            "the section is never clear, so no reference could be learned. If no train was there, check "
            "--carrier, --full-scale-mv and --channel, and then the emitter and the rails");
        return;
    }
    if (is_spoilt) {
        refuse(
            "{}: the section is occupied in the reference stretch, {}; give --reference-s a stretch of empty "
            "track",
            recording.name(), in_words(stretch));
    }
    if (any_overlaps(analysis.level_occupied,
                     {stretch.low + Measurement::reach, stretch.high - Measurement::reach})) {
        analysis.warnings.emplace_back(
            "the section is occupied in part of the reference stretch, and that part was left out");
    }
    analysis.reference = survey.reference();
}

void add_warnings(Analysis& analysis) {
    if (!analysis.clipped.empty()) {
        analysis.warnings.push_back(fmt::format(
            "the signal is clipped for {:.1f} s, first at {:.1f} s. There the level reads low, and the third "
            "harmonic cannot find a train; record with less gain",
            total(analysis.clipped).si(), analysis.clipped.front().low.si()));
    }
    if (const auto& reference = analysis.reference;
        reference && reference->mean > std::max(std::pow(strong_harmonic * reference->level_mv, 2),
                                                30 * reference->beside)) {
        analysis.warnings.push_back(fmt::format(
            "the reference holds a third harmonic of {:.0f} mV, which can hide a train. Either one stood on "
            "rust in that stretch, or the signal was clipped before it was sampled",
            std::sqrt(reference->mean)));
    }
}

/// The middle one of each figure, since a train spoils those that it falls in.
std::optional<Keying> usual_keying(std::vector<Keying> keyings) {
    if (keyings.empty()) {
        return std::nullopt;
    }
    Keying usual;
    for (const auto figure : {&Keying::carrier, &Keying::shift, &Keying::rate}) {
        const auto middle = keyings.begin() + std::ssize(keyings) / 2;
        std::ranges::nth_element(keyings, middle, {}, figure);
        usual.*figure = *middle.*figure;
    }
    return usual;
}

std::string list_spells(std::string_view title, const Spells& spells) {
    constexpr std::size_t most_shown = 20;
    std::string text = fmt::format("{:<23}{}\n", title, spells.empty() ? "never" : in_words(spells.front()));
    for (std::size_t i = 1; i < std::min(spells.size(), most_shown); ++i) {
        text += fmt::format("{:<23}{}\n", "", in_words(spells[i]));
    }
    if (spells.size() > most_shown) {
        text += fmt::format("{:<23}and {} more; --json gives all\n", "", spells.size() - most_shown);
    }
    return text;
}

json::Value to_json(const Spells& spells) {
    json::Value list = json::Value::list();
    for (const auto& [from, to] : spells) {
        list.add(json::Value::list().add(json::rounded(from.si(), 3)).add(json::rounded(to.si(), 3)));
    }
    return list;
}

json::Value to_json(const Keying& keying) {
    return json::Value::object()
        .set("carrier_hz", json::rounded(keying.carrier.si(), 1))
        .set("shift_hz", json::rounded(keying.shift.si(), 0))
        .set("rate_hz", json::rounded(keying.rate.si(), 2))
        .set("code", code_of(keying));
}

}  // namespace

Analysis analyse(const Recording& recording, Spell reference_stretch, const Criteria& criteria) {
    check_lengths(recording, reference_stretch);
    Analysis analysis{criteria, reference_stretch};
    apply_criteria(recording, analysis);
    learn_reference(recording, analysis);
    apply_criteria(recording, analysis);
    add_warnings(analysis);
    analysis.keying = usual_keying(recording.keyings());
    return analysis;
}

std::string describe(const std::optional<Keying>& keying) {
    if (!keying) {
        return "No carrier could be measured";
    }
    if (keying->rate == Hertz{}) {
        return fmt::format("Carrier {:.1f} Hz, not keyed", keying->carrier.si());
    }
    std::string meaning = flips_every_64_periods(*keying) ? "every 64 periods" : "";
    if (const std::optional<int> code = code_of(*keying)) {
        meaning += fmt::format("{}code {}", meaning.empty() ? "" : ", or ", *code);
    }
    return fmt::format("Carrier {:.1f} Hz ± {:.0f} Hz, keyed at {:.2f} Hz ({})", keying->carrier.si(),
                       keying->shift.si(), keying->rate.si(), meaning.empty() ? "no known rate" : meaning);
}

std::string as_text(const Recording& recording, const Analysis& analysis) {
    std::string text = fmt::format("{}: {:.1f} s at {} Hz\n{}\n", recording.name(), recording.length().si(),
                                   recording.tuning().sample_rate, describe(analysis.keying));
    if (const auto& reference = analysis.reference) {
        text += fmt::format("Empty section: {:.0f} mV, with {:.2f} mV around the third harmonic\n",
                            reference->level_mv, std::sqrt(reference->mean));
    }
    return text + "\n" + list_spells("Occupied by level", analysis.level_occupied) +
           list_spells("Occupied by harmonic", analysis.harmonic_occupied) +
           list_spells("Occupied", analysis.occupied) + list_spells("Poor shunt", analysis.poor_shunt);
}

json::Value as_json(const Recording& recording, const Analysis& analysis) {
    json::Value reference;
    if (analysis.reference) {
        reference = json::Value::object()
                        .set("level_mv", json::rounded(analysis.reference->level_mv, 1))
                        .set("mean_mv2", json::rounded(analysis.reference->mean, 6))
                        .set("deviation_mv2", json::rounded(analysis.reference->deviation, 6));
    }
    json::Value warnings = json::Value::list();
    for (const std::string& warning : analysis.warnings) {
        warnings.add(warning);
    }
    return json::Value::object()
        .set("level_occupied", to_json(analysis.level_occupied))
        .set("harmonic_occupied", to_json(analysis.harmonic_occupied))
        .set("occupied", to_json(analysis.occupied))
        .set("poor_shunt", to_json(analysis.poor_shunt))
        .set("clipped", to_json(analysis.clipped))
        .set("duration_s", json::rounded(recording.length().si(), 3))
        .set("sample_rate_hz", recording.tuning().sample_rate)
        .set("keying", analysis.keying ? to_json(*analysis.keying) : json::Value{})
        .set("reference", std::move(reference))
        .set("warnings", std::move(warnings));
}

}  // namespace railward::circuit
