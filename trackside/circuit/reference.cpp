#include "trackside/circuit/reference.hpp"

#include <algorithm>
#include <utility>

namespace railward::circuit {
namespace {

/// The mains' harmonics do not all creep alike, so up to a fifth of their power is not recognised as theirs.
constexpr double mains_factor = 1.3;

}  // namespace

double threshold(const Reference& reference, const Measurement& now, const Criteria& criteria) {
    // The σ of a very steady reference is next to nothing, and the least change would exceed four of it.
    const double margin = std::max({criteria.sigmas * reference.deviation,
                                    reference.mean * (std::pow(10, criteria.least_rise_db / 10) - 1),
                                    criteria.least_harmonic_mv * criteria.least_harmonic_mv});
    // The emitter's own distortion grows with the level as the ballast dries. It is at most what is neither
    // noise nor mains.
    const double distortion = std::max(0.0, reference.mean - std::max(reference.beside, reference.mains));
    const double growth = std::max(0.0, std::pow(now.level_mv / reference.level_mv, 2) - 1);
    const double interference =
        std::max({0.0, criteria.interference_factor * (now.beside - reference.beside),
                  std::min(mains_factor, criteria.interference_factor) * (now.mains - reference.mains)});
    return reference.mean + margin + distortion * growth + interference;
}

void Survey::Moments::add(double value, double count) {
    const double difference = value - mean;
    mean += difference / count;
    squares += difference * (value - mean);
}

void Survey::add(const Measurement& measurement) {
    ++count_;
    level_.add(measurement.level_mv, count_);
    harmonic_.add(measurement.harmonic, count_);
    brief_.add(measurement.brief, count_);
    beside_.add(measurement.beside, count_);
    mains_.add(measurement.mains, count_);
}

Reference Survey::reference() const {
    // A short survey holds few windows that do not overlap, and may show too little spread among them. Its
    // single periods tell how much noise alone must give.
    const double squares = std::max(harmonic_.squares, brief_.squares / Measurement::periods_in_window);
    return {.level_mv = level_.mean,
            .mean = harmonic_.mean,
            .deviation = std::sqrt(squares / count_),
            .beside = beside_.mean + std::sqrt(beside_.squares / count_),
            .mains = mains_.mean};
}

Learner::Learner(const std::optional<Reference>& remembered) {
    if (remembered) {
        adopt(*remembered);
    }
}

void Learner::add(const Measurement& measurement, bool seems_empty) {
    if (!seems_empty) {
        empty_for_ = 0_s;
        survey_ = {};
        on_probation_.reset();
        return;
    }
    empty_for_ += Measurement::period;
    if (empty_for_ < quarantine) {
        return;
    }
    survey_.add(measurement);
    if (on_probation_ && survey_.length() >= quarantine) {
        adopt(*std::exchange(on_probation_, std::nullopt));
    }
    if (survey_.length() >= survey_time) {
        on_probation_ = std::exchange(survey_, {}).reference();
    }
}

void Learner::adopt(const Reference& surveyed) {
    surveyed_.push_back(surveyed);
    if (surveyed_.size() > surveys_kept) {
        surveyed_.pop_front();
    }
    reference_ = std::ranges::min(surveyed_, {}, &Reference::mean);
}

}  // namespace railward::circuit
