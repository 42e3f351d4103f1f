#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "locomotive/position/estimate.hpp"
#include "locomotive/recorder/event.hpp"
#include "locomotive/supervision/status.hpp"
#include "locomotive/train/train_data.hpp"

namespace railward::locomotive {
class LocomotiveUnit;
struct Exchange;
}  // namespace railward::locomotive

namespace railward::recorder {

/// What the unit knew and decided in one cycle.
struct Cycle {
    Instant now;
    const supervision::Status& status;
    const position::Estimate& estimate;
    const TrainData& train;                              ///< in force after this cycle
    std::optional<supervision::CabContacts> contacts{};  ///< absent while the I/O module does not answer
    std::optional<supervision::Request> request{};       ///< from the cab page
    bool link_up = true;
    std::string_view driver{};
    // With these two, a signed trip holds the logic's inputs, and the figures behind each alert.
    const locomotive::LocomotiveUnit* unit = nullptr;
    const locomotive::Exchange* exchange = nullptr;
    // These three are as in `cab::Health`.
    std::string_view bearer{};
    std::optional<int> certificate_days{};
    std::optional<std::uint32_t> waiting_revision{};
};

/// Turns successive cycles into the events between them. It has no clock and no file.
class Journal {
public:
    /// The line must outlive the journal.
    explicit Journal(const Line& line);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    ~Journal();

    /// Causes come before their effects. The first cycle gives the state in which the trip begins.
    std::vector<Event> observe(const Cycle& cycle);

private:
    class Memory;
    std::unique_ptr<Memory> memory_;
};

}  // namespace railward::recorder
