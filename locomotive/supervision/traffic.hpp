#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "common/line/line.hpp"
#include "common/telegram/bodies.hpp"
#include "common/units/instant.hpp"

namespace railward::supervision {

/// The other trains, each where it last said that it was.
class Traffic {
public:
    /// A train that has not been heard for this long is silent.
    static constexpr Seconds silence = 30_s;

    struct Train {
        std::string_view id;
        telegram::TrainReport report;
        Instant sampled;
        bool dated = false;
    };

    explicit Traffic(const Line& line) : line_(&line) {}

    /// Without `sampled` the report may be a replay, so it stands beside the last dated one, not in its
    /// place.
    void report(Instant now, UnitIndex unit, telegram::TrainReport report, std::optional<Instant> sampled);

    /// Forgets a train on the dispatcher's word, unless it is still being heard.
    void remove_if_silent(Instant now, std::string_view id);

    const std::vector<Train>& trains() const { return trains_; }

private:
    const Line* line_;
    std::vector<Train> trains_;
};

}  // namespace railward::supervision
