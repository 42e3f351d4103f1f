#pragma once

#include <optional>
#include <vector>

#include "locomotive/recorder/cycle_figures.hpp"
#include "locomotive/recorder/journal.hpp"
#include "locomotive/unit/exchange.hpp"

// The payload of a cycle's record: its inputs to the last bit, and its decision. It holds only what has
// changed since the cycle before, so both ends start afresh at the trip's beginning and after a gap.
namespace railward::recorder {

class CycleWriter {
public:
    /// The cycle must have its `exchange`.
    Bytes write(const Cycle& cycle);

private:
    Figures last_;
};

struct RecordedCycle {
    locomotive::Inputs inputs;
    Instant transmitted;
    /// Those of the challenges sent. The gateway has had them since, so it learns nothing from the log.
    std::vector<telegram::Nonce> nonces;
    Figures figures;
};

class CycleReader {
public:
    /// None if it is malformed.
    std::optional<RecordedCycle> read(Instant now, ByteView payload);

private:
    Figures last_;
};

}  // namespace railward::recorder
