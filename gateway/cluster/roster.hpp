#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/units/instant.hpp"
#include "gateway/cluster/bus.hpp"
#include "gateway/cluster/settings.hpp"

namespace railward::cluster {

/// Knows which other gateways are there, from the beat that each gives once a second.
class Roster {
public:
    Roster(Bus& bus, std::string own_name, const Settings& settings);

    /// `life` must differ from every earlier one.
    void joined(std::uint64_t life, Instant now);
    /// True if that gateway is new, or has joined afresh: whatever was under way with it is lost.
    bool take(const Note& beat, Instant now);
    /// Call it several times a second. Returns those that have just fallen silent.
    std::vector<std::string> step(Instant now);

    bool is_present(std::string_view gateway) const { return peers_.contains(gateway); }
    /// Other than this one.
    std::size_t count() const { return peers_.size(); }
    /// Those with another table of depots, or with this gateway's name.
    std::size_t count_at_odds() const;

private:
    struct Peer {
        std::uint64_t life = 0;
        Instant heard{};
        bool is_at_odds = false;
    };

    void beat(std::string subject);

    Bus* bus_;
    std::string name_;
    Bytes depots_hash_;
    std::uint64_t life_ = 0;
    Instant last_beat_;
    std::map<std::string, Peer, std::less<>> peers_;
};

}  // namespace railward::cluster
