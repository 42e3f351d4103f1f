#pragma once

#include <memory>

#include "common/distribution/recipient.hpp"
#include "common/link/client.hpp"

namespace railward::distribution {

/// Keeps a unit's revocation list and line data up to date, and warns of expiry. It fetches, checks and
/// stores on a thread of its own, so that no cycle waits for it.
class Updater {
public:
    /// The client, the store, the line, and whatever `terms` use, must outlive it.
    Updater(link::Client& gateway, const link::ClientSettings& settings, const release::LineStore& store,
            const Line& in_use, Terms terms);
    Updater(const Updater&) = delete;
    Updater& operator=(const Updater&) = delete;
    ~Updater();

    /// Offer it each event of the link. True for a message that was for it alone. Never waits.
    bool attend_to(const link::Client::Event& event);

    /// Null unless the unit should start anew, as soon as it safely can, to take up a revision.
    std::shared_ptr<const Waiting> waiting() const;
    /// Until its certificate or the authority's expires, once that is to be warned of.
    std::optional<int> certificate_days() const;

private:
    class Thread;
    std::unique_ptr<Thread> thread_;
};

}  // namespace railward::distribution
