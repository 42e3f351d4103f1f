#include "gateway/program/figures.hpp"

namespace railward::gateway {

Tally::Tally() {
    for (const std::string_view role : names_of(Role{})) {
        units.emplace(role, 0);
    }
    for (const std::string_view reason : names_of(Rejection{})) {
        dropped.emplace(reason, 0);
    }
}

monitoring::Report report_on(const link::Server& server, const Tally& tally, const Archive& archive) {
    monitoring::Report report;
    monitoring::Metrics& metrics = report.metrics;
    const link::Server::Figures link = server.figures();
    metrics.gauge("link_units", "Units that work through this gateway.", "role", tally.units);
    metrics.gauge("link_connections", "Connections, with standbys and handshakes.", link.connections);
    metrics.gauge("link_standby_connections", "Connections that units keep in reserve.", link.on_standby);
    metrics.counter("link_received_messages_total", "Messages from units.", link.received);
    metrics.counter("link_sent_messages_total", "Messages to units.", link.sent);
    metrics.counter("link_dropped_messages_total", "Messages from units that were not forwarded.", "reason",
                    tally.dropped);
    metrics.counter("link_refused_connections_total", "Callers that were not admitted.", link.not_admitted);
    metrics.counter("link_cut_off_connections_total", "Connections that broke a limit.", link.cut_off);
    metrics.gauge("certificate_expiry_timestamp_seconds", "When this gateway's certificate expires.",
                  server.own_certificate().expires_ms / 1000);

    const std::string trouble = archive.trouble();
    metrics.gauge("archive_failing", "Whether the archive's disk fails or lags.", trouble.empty() ? 0 : 1);
    if (!trouble.empty()) {
        report.troubles.push_back("the archive is failing: " + trouble);
    }
    return report;
}

void add_cluster(monitoring::Report& report, const cluster::Member::Figures& figures) {
    monitoring::Metrics& metrics = report.metrics;
    const cluster::NatsLink::Figures& bus = figures.bus;
    metrics.gauge("cluster_joined", "Whether this gateway is connected to a NATS node.", bus.node ? 1 : 0);
    metrics.gauge("cluster_node_joined", "Whether it is to this node.", "node",
                  {figures.nodes_joined.begin(), figures.nodes_joined.end()});
    metrics.counter("cluster_joins_total", "Connections made to NATS nodes.", bus.joins);
    metrics.gauge("cluster_subjects", "NATS subjects that this gateway listens to.", bus.subjects);
    metrics.counter("cluster_published_notes_total", "Notes given to NATS.", bus.published);
    metrics.counter("cluster_received_notes_total", "Notes from other gateways.", bus.received);
    metrics.counter("cluster_dropped_notes_total", "Notes lost for want of a node or of room.", bus.dropped);
    metrics.gauge("cluster_other_gateways", "Other gateways that are heard.", figures.other_gateways);
    metrics.gauge("cluster_gateways_at_odds", "Other gateways with this one's name or with other depots.",
                  figures.gateways_at_odds);
    metrics.gauge("cluster_depot_present", "Whether another depot's gateway is heard.", "depot",
                  {figures.depots_present.begin(), figures.depots_present.end()});
    metrics.gauge("cluster_changes_in_transit", "Changes that wait here for another depot's archive.",
                  "depot", figures.changes_in_transit);
    metrics.gauge("cluster_releases_lacking", "Releases at other gateways that have yet to be copied here.",
                  figures.releases_lacking);
    if (!bus.node) {
        report.troubles.emplace_back("no NATS node has been joined");
    }
}

}  // namespace railward::gateway
