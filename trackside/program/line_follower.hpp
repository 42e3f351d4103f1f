#pragma once

#include <future>

#include "common/crypto/ed25519.hpp"
#include "common/distribution/updater.hpp"
#include "trackside/program/watches.hpp"

namespace railward::trackside {

/// Keeps a unit's logic and watches on the newest revision of the line data. The watches are never made
/// anew, since they would forget their axle counts, faults and holds.
class LineFollower {
public:
    /// `file` is named in refusals. The settings and the gateway must outlive it.
    LineFollower(std::filesystem::path file, const ProgramSettings& settings, link::Client& gateway);

    // `step` ends the life of the first two.
    const Line& line() const { return revision_->lines.in_force(); }
    TracksideUnit& unit() { return *revision_->unit; }
    Watches& watches() { return *watches_; }

    /// Offer it each event of the link. True for a message that was for it alone.
    bool attend_to(const link::Client::Event& event);
    /// Never waits: a revision is read and checked on another thread.
    void step();

private:
    struct Revision {
        release::LineStore lines;
        std::optional<TracksideUnit> unit{};
        std::unique_ptr<distribution::Updater> updater{};
    };

    UnitIndex enrolled_in(const Line& line) const;
    TracksideUnit unit_for(const Line& line) const;
    void start_updater(Revision& revision) const;
    std::unique_ptr<Revision> prepare_next() const;
    void take_up(std::unique_ptr<Revision> next);

    std::filesystem::path file_;
    const ProgramSettings* settings_;
    link::Client* gateway_;
    crypto::SigningKey key_;
    // The threads of the last two use all that is above them.
    std::optional<Watches> watches_;
    std::unique_ptr<Revision> revision_;
    std::future<std::unique_ptr<Revision>> next_;
};

}  // namespace railward::trackside
