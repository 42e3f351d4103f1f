#pragma once

#include <cstddef>
#include <deque>
#include <optional>

#include "common/criteria/criteria.hpp"
#include "trackside/circuit/meter.hpp"

namespace railward::circuit {

/// What the empty section looks like. Powers are in mV².
struct Reference {
    double level_mv = 0;
    double mean = 0;       ///< M
    double deviation = 0;  ///< σ
    double beside = 0;     ///< the usual most of that band: its mean and one deviation
    double mains = 0;

    bool operator==(const Reference&) const = default;
};

/// The P above which this measurement shows a train: M + 4σ, raised by what is known to be no train.
double threshold(const Reference& reference, const Measurement& now, const Criteria& criteria);

/// Sums up measurements of the empty section.
class Survey {
public:
    void add(const Measurement& measurement);
    Seconds length() const { return Measurement::period * count_; }
    /// Needs a measurement.
    Reference reference() const;

private:
    struct Moments {
        double mean = 0;
        double squares = 0;  ///< of the differences from the mean

        void add(double value, double count);
    };

    double count_ = 0;
    Moments level_;
    Moments harmonic_;
    Moments brief_;
    Moments beside_;
    Moments mains_;
};

/// Keeps a reference up to date in service.
///
/// It surveys only stretches with nothing but empty track for some time before and after, and uses the
/// quietest of the last hour's. So a train that is found late, or one that the rust hides slowly, is not
/// learned; and a reference that is too high lasts only until the section is truly empty.
class Learner {
public:
    static constexpr Seconds survey_time = 20_s;
    static constexpr Seconds quarantine = 5_s;
    static constexpr std::size_t surveys_kept = 180;

    explicit Learner(const std::optional<Reference>& remembered = {});

    void add(const Measurement& measurement, bool seems_empty);
    const std::optional<Reference>& reference() const { return reference_; }

private:
    void adopt(const Reference& surveyed);

    Seconds empty_for_;
    Survey survey_;
    std::optional<Reference> on_probation_;
    std::deque<Reference> surveyed_;
    std::optional<Reference> reference_;
};

}  // namespace railward::circuit
