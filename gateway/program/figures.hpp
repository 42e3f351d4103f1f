#pragma once

#include "common/link/server.hpp"
#include "gateway/archive/archive.hpp"
#include "gateway/cluster/member.hpp"
#include "gateway/monitoring/listener.hpp"

// What a gateway tells its monitoring, as docs/cluster.md lists it. For the link server's thread.
namespace railward::gateway {

/// What only the exchange can count.
struct Tally {
    monitoring::Metrics::ByLabel units;    ///< connected now, by role
    monitoring::Metrics::ByLabel dropped;  ///< messages, by reason

    /// With every label at zero, so that the first rise shows.
    Tally();
};

monitoring::Report report_on(const link::Server& server, const Tally& tally, const Archive& archive);
void add_cluster(monitoring::Report& report, const cluster::Member::Figures& figures);

}  // namespace railward::gateway
