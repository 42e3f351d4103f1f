#pragma once

#include "tools/cluster_demo/reckoning.hpp"
#include "tools/demo/commentary.hpp"
#include "tools/demo/rig.hpp"
#include "tools/local_cluster/local_cluster.hpp"

namespace railward::demo {

/// A freight train runs up to a clear signal, so near that it would be braked if it ceased to hear it. The
/// train prefers gateway-1, which is the depot, and the trackside unit and the dispatcher gateway-2.
/// Meanwhile another signal and a relay keep changing, and an alarm comes and goes: records that could be
/// lost.
class ClusterTrial {
public:
    static constexpr Seconds age_limit = 3_s;

    /// What the locomotive unit has recorded since it first saw its signal clear.
    struct Upsets {
        std::size_t lapses = 0;  ///< of the next signal's aspect
        std::size_t warnings = 0;
        std::size_t brakes = 0;
    };

    /// `folder` is an empty one. gateway-1 begins at nats-1, and gateway-2 at `second_node`.
    ClusterTrial(const std::filesystem::path& programs, const std::filesystem::path& folder,
                 Server second_node = Server::nats_2);

    /// Call it about ten times a second. Returns the timeline's new lines, with times from the start.
    std::vector<Remark> follow();
    Seconds time() { return rig_.world().truth().time + simulator::run_in; }

    bool has_seen_clear() const { return has_seen_clear_; }
    const Upsets& upsets() const { return upsets_; }
    /// Each unit is at the gateway that it prefers, and those hear each other.
    bool is_as_at_first() const;

    /// Nothing more changes at the trackside, and no later part of the trip is counted.
    void close_books();
    /// None until the unit has had time to write down the last change.
    std::optional<Reckoning> reckoning();

    const Trial& trial() const { return trial_; }
    LocalCluster& cluster() { return *cluster_; }
    Rig& rig() { return rig_; }

private:
    void open_gateways(Stage& stage, const std::filesystem::path& programs, Server second_node);
    void work_trackside(Seconds now);
    void hear(const recorder::Event& event, std::vector<Remark>& remarks);
    std::vector<std::string> survey() const;
    Books books();

    Trial trial_;
    std::optional<LocalCluster> cluster_;
    Rig rig_;

    Seconds last_change_;
    bool is_changed_ = false;
    std::optional<std::size_t> trip_blocks_;  ///< once the books are closed
    bool has_seen_clear_ = false;
    Upsets upsets_;
    std::vector<std::string> last_survey_;
};

}  // namespace railward::demo
