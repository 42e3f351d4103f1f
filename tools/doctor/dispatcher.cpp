#include "tools/dispatch/settings.hpp"
#include "tools/doctor/checks.hpp"

namespace railward::doctor {

void examine_dispatcher(const Patient& patient) {
    const dispatch::Settings settings = dispatch::read_settings_file(patient.settings);
    patient.check("settings").say(Verdict::ok, "dispatcher {}", settings.id);
    const Path received = settings.book.string() + ".received";
    const std::optional<Line> line = check_line(patient, settings.line, received);
    check_signing_key(patient, settings.key, line, settings.id, Role::dispatcher);
    check_written_file(patient, settings.book);
    check_link(patient, settings.gateway, {settings.id, link::Role::dispatcher}, received);
}

}  // namespace railward::doctor
