#include "gateway/cluster/probe.hpp"
#include "gateway/program/settings.hpp"
#include "tools/doctor/checks.hpp"

namespace railward::doctor {
namespace {

void check_depot(const Patient& patient, const depot::Settings& depot) {
    const Check check = patient.check("depot");
    check_port(patient, "the depot", depot.server.address, depot.server.port);
    check_written_file(patient, depot.users);
    if (std::error_code unknown; !exists(depot.users, unknown)) {
        check.say(Verdict::warning, "nobody can log in; run `railward user add NAME --role admin --users {}`",
                  depot.users.string());
    }
    if (!depot.server.certificate.empty()) {
        check_page_certificate(check, depot.server.certificate, depot.server.key);
    }
}

void check_cluster(const Patient& patient, const cluster::Settings& settings,
                   const link::Credentials& credentials) {
    const Check check = patient.check("cluster");
    check.attempt([&] {
        for (const cluster::Node& node : settings.nodes) {
            const std::optional<std::string> trouble = cluster::probe(settings, credentials, node);
            check.say(trouble ? Verdict::fault : Verdict::ok, "NATS at {}: {}", node.address(),
                      trouble.value_or("it admits this gateway"));
        }
    });
}

}  // namespace

void examine_gateway(const Patient& patient) {
    const gateway::ProgramSettings settings = gateway::read_program_settings(patient.settings);
    patient.check("settings").say(Verdict::ok, "a gateway");
    for (const Path& line : settings.lines) {
        check_line(patient, line);
    }
    check_credentials(patient, settings.listen.credentials, {"", link::Role::gateway},
                      settings.archive.string() + ".crl");
    check_written_file(patient, settings.archive);
    check_port(patient, "the link", settings.listen.address, settings.listen.port);
    if (settings.depot) {
        check_depot(patient, *settings.depot);
    }
    if (!settings.releases.empty()) {
        check_folder(patient, settings.releases);
    }
    if (settings.monitoring) {
        check_port(patient, "monitoring", settings.monitoring->address, settings.monitoring->port);
    }
    if (settings.cluster) {
        check_cluster(patient, *settings.cluster, settings.listen.credentials);
    }
}

}  // namespace railward::doctor
