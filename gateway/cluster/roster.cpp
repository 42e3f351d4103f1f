#include "gateway/cluster/roster.hpp"

#include <algorithm>

#include "common/crypto/sha256.hpp"
#include "common/log/log.hpp"
#include "common/telegram/wire.hpp"
#include "gateway/cluster/subjects.hpp"

namespace railward::cluster {
namespace {

constexpr Seconds beat_period = 1_s;
constexpr Seconds longest_silence = 3.5_s;

Bytes hash_of_depots(const Settings& settings) {
    telegram::WireWriter table;
    for (const auto& [unit, gateway] : settings.depots) {
        table.text(unit);
        table.text(gateway);
    }
    const auto hash = crypto::sha256(table.bytes());
    return {hash.begin(), hash.end()};
}

}  // namespace

Roster::Roster(Bus& bus, std::string own_name, const Settings& settings)
    : bus_(&bus), name_(std::move(own_name)), depots_hash_(hash_of_depots(settings)) {}

void Roster::joined(std::uint64_t life, Instant now) {
    life_ = life;
    last_beat_ = now;
    // Each counts as new at its next beat, since what it sent meanwhile is lost.
    for (auto& [name, peer] : peers_) {
        peer.life = 0;
    }
    beat(subject::all_gateways());
}

void Roster::beat(std::string subject) {
    bus_->publish(std::move(subject), {.kind = Note::Kind::beat, .number = life_, .payload = depots_hash_});
}

bool Roster::take(const Note& beat, Instant now) {
    const auto [entry, is_new] = peers_.try_emplace(std::string{beat.gateway});
    auto& [name, peer] = *entry;
    peer.heard = now;
    if (is_new) {
        log::info("gateway {} is in the cluster", name);
    }
    const bool is_at_odds = name == name_ || !std::ranges::equal(beat.payload, depots_hash_);
    if (is_at_odds && !peer.is_at_odds && name == name_) {
        log::error("another gateway is called {} too; give each a certificate with a name of its own", name);
    } else if (is_at_odds && !peer.is_at_odds) {
        log::error("gateway {} has other cluster.depots; give every gateway the same", name);
    }
    peer.is_at_odds = is_at_odds;
    if (std::exchange(peer.life, beat.number) == beat.number) {
        return false;
    }
    // Namesakes would otherwise greet each other for ever.
    if (!is_at_odds) {
        this->beat(subject::gateway(name));
    }
    return true;
}

std::vector<std::string> Roster::step(Instant now) {
    if (life_ != 0 && now - last_beat_ >= beat_period) {
        last_beat_ = now;
        beat(subject::all_gateways());
    }
    std::vector<std::string> silent;
    for (const auto& [name, peer] : peers_) {
        if (now - peer.heard > longest_silence) {
            log::warning("gateway {} is no longer heard", name);
            silent.push_back(name);
        }
    }
    for (const std::string& name : silent) {
        peers_.erase(name);
    }
    return silent;
}

std::size_t Roster::count_at_odds() const {
    return std::ranges::count_if(peers_, [](const auto& entry) { return entry.second.is_at_odds; });
}

}  // namespace railward::cluster
