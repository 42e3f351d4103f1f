#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/link/client.hpp"
#include "common/upload/courier.hpp"
#include "trackside/outbox/outbox.hpp"
#include "trackside/program/renumbering.hpp"
#include "trackside/program/settings_file.hpp"
#include "trackside/watch/watch.hpp"

namespace railward::trackside {

/// All the watches of one unit, and the way of their records to the archive.
class Watches {
public:
    /// The line must live until they end, or follow another.
    Watches(const ProgramSettings& settings, const Line& line, UnitIndex unit);

    std::vector<Input> inputs() const;
    InputRange registers() const;

    /// Refuses a revision of the line that they could not follow, and else returns their charge in it. It may
    /// be called on another thread than `scan`.
    Charge charge_in(const Line& next, UnitIndex unit) const;
    /// Goes on with that revision, keeping each axle count, fault and hold.
    void follow(const Line& next);

    /// Until then their records are not kept. `gateway` must outlive them.
    void begin_uploads(link::Client& gateway);

    /// A watch that reads one of the `unknown` inputs is given no contacts at all.
    Findings scan(const Scan& scan, const std::vector<Input>& unknown = {});
    void attend_to(const link::Client::Event& event);
    /// After the last scan.
    void finish(std::int64_t utc_ms);

private:
    void keep(std::vector<records::Record> records);

    std::vector<std::unique_ptr<Watch>> watches_;
    Renumbering numbers_;
    std::filesystem::path folder_;
    std::size_t capacity_;
    std::optional<Outbox> outbox_;
    std::optional<upload::Courier> courier_;
};

}  // namespace railward::trackside
