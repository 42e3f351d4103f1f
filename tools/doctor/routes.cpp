#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/link/probe.hpp"
#include "common/trust/expiry.hpp"
#include "tools/doctor/checks.hpp"

namespace railward::doctor {
namespace {

std::string_view remedy_for(const link::Sounding& found) {
    const auto says = [&](std::string_view words) { return found.trouble.find(words) != std::string::npos; };
    if (found.gateway) {
        return "it knew the certificate and then hung up, as it does for one that is revoked; see its log";
    }
    if (says("mismatch")) {
        return "give a host that the gateway's certificate names, or issue that again with this one";
    }
    if (says("certificate") || says("alert")) {
        return "check that both ends have one authority, certificates in date, and the right time";
    }
    return "check that the gateway runs, its host and port, and the network between";
}

void check_route(const Check& check, const link::ClientSettings& settings, const link::Route& route,
                 const link::Serials& revoked) {
    const std::string& bearer = route.bearer.name;
    const std::string place =
        fmt::format("{} port {}{}{}", route.host, route.port, bearer.empty() ? "" : " over ", bearer);
    const link::Sounding found = link::probe(settings, route);
    if (!found.round_trip) {
        refuse("{}: {}; {}", place, found.trouble, remedy_for(found));
    }
    if (revoked.contains(found.gateway->serial)) {
        refuse("{}: the gateway's certificate is revoked; issue it a new one", place);
    }
    check.say(Verdict::ok, "{}: gateway {} answers in {:.0f} ms", place, found.gateway->identity.name,
              found.round_trip->si() * 1000);
    if (const auto warning = trust::expiry_warning(*found.gateway, wall_clock_ms())) {
        check.say(Verdict::warning, "{}", *warning);
    }
}

}  // namespace

void check_link(const Patient& patient, const link::ClientSettings& settings, const link::Identity& expected,
                const Path& received) {
    const Check check = patient.check("link");
    const auto revoked =
        check_credentials(patient, settings.credentials, expected, received / "authority.crl");
    if (!revoked) {
        check.say(Verdict::skipped, "it needs a sound certificate");
        return;
    }
    for (const link::Route& route : settings.routes()) {
        check.attempt([&] { check_route(check, settings, route, *revoked); });
    }
}

}  // namespace railward::doctor
