#include "gateway/trips/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/embedded.hpp"
#include "common/calendar/timestamp.hpp"
#include "gateway/trips/figures.hpp"
#include "gateway/trips/markup.hpp"
#include "gateway/trips/words.hpp"

namespace railward::embedded {
std::span<const EmbeddedFile> trip_report_style();
}

namespace railward::trips {
namespace {

constexpr std::int64_t before_incident_ms = 60'000;
constexpr std::int64_t after_incident_ms = 90'000;
constexpr std::size_t most_incidents = 20;

/// Brakes and other grave findings that lie close together.
struct Incident {
    std::int64_t from_ms = 0;
    std::int64_t to_ms = 0;
    const Finding* gravest = nullptr;
};

std::vector<Incident> incidents_of(const Dossier& dossier) {
    std::vector<Incident> incidents;
    for (const Finding& finding : dossier.entry.findings) {
        if (finding.kind == FindingKind::broken_chain || finding.kind >= FindingKind::link_lost) {
            continue;
        }
        if (incidents.empty() || finding.at_ms > incidents.back().to_ms) {
            incidents.push_back({finding.at_ms - before_incident_ms, 0, &finding});
        }
        Incident& incident = incidents.back();
        incident.to_ms = finding.at_ms + after_incident_ms;
        incident.gravest = finding.kind < incident.gravest->kind ? &finding : incident.gravest;
    }
    if (incidents.size() > most_incidents) {
        std::ranges::stable_sort(incidents, {}, [](const Incident& one) { return one.gravest->kind; });
        incidents.resize(most_incidents);
        std::ranges::sort(incidents, {}, &Incident::from_ms);
    }
    return incidents;
}

/// "2026-03-01 14:30:05"
std::string date_and_time(std::int64_t unix_ms) {
    std::string text = to_iso8601(from_unix_ms(unix_ms));
    std::ranges::replace(text, 'T', ' ');
    return text.substr(0, text.rfind('.'));
}

/// "14:30:05.2"
std::string clock_time(const Dossier& dossier, std::int64_t at_ms) {
    const std::string text = dossier.time_of(at_ms);
    return text.substr(text.find('T') + 1, 10);
}

std::string drivers_of(const Dossier& dossier) {
    std::string all;
    for (const std::string& driver : dossier.entry.drivers) {
        all += all.empty() ? driver : ", " + driver;
    }
    if (dossier.hides_drivers) {
        return "hidden";
    }
    return all.empty() ? "not recorded" : all;
}

std::string facts(const Dossier& dossier) {
    const Entry& entry = dossier.entry;
    const trip::Header& header = *dossier.log.header;
    std::string html = "<dl>";
    const auto add = [&html](std::string_view label, const std::string& value) {
        html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", label, escaped(value));
    };
    add("Locomotive", entry.unit);
    add("Driver", drivers_of(dossier));
    add("Train", dossier.train_name());
    add("Line data", fmt::format("{}, revision {}", header.line_name, header.line_revision));
    add("Began", date_and_time(entry.started_ms) + " UTC");
    add("Ran", fmt::format("{} in {}", say_distance(entry.summary.distance_m),
                           say_duration(entry.summary.duration_ms)));
    add("Top speed", fmt::format("{:.0f} km/h", entry.summary.top_kmh));
    add("Software and epoch", fmt::format("{}, {:016x}", header.software, header.epoch));
    return fmt::format("{}</dl><p class=\"proof {}\">{}{}</p>", html, name_of(entry.integrity),
                       entry.simulated ? "<b>This trip was simulated.</b> " : "", escaped(dossier.proof()));
}

std::string findings_table(const Dossier& dossier) {
    if (dossier.entry.findings.empty()) {
        return "<p>None.</p>";
    }
    std::string html = "<table><thead><tr><th>UTC<th>Finding<th>What happened<tbody>";
    for (const Finding& finding : dossier.entry.findings) {
        html += fmt::format("<tr><td>{}<td><b>{}</b><td>{}", clock_time(dossier, finding.at_ms),
                            title_of(finding.kind), escaped(finding.sentence));
    }
    return html + "</table>";
}

std::string speed_figure(std::optional<double> kmh) {
    return kmh ? fmt::format("{:.0f}", std::abs(*kmh)) : "–";
}

std::string close_up(const Dossier& dossier, const Incident& incident, std::size_t number) {
    std::string reasons;
    std::string rows;
    for (std::size_t at = 0; at < dossier.log.events.size(); ++at) {
        const trip::Event& event = dossier.log.events[at];
        if (event.at_ms < incident.from_ms || event.at_ms > incident.to_ms) {
            continue;
        }
        const trip::Sample& then = dossier.log.samples[event.sample];
        const std::string sentence = escaped(dossier.sentence_of(event));
        if (is_brake(event)) {
            reasons += fmt::format("<p class=\"why\"><b>{}</b> {}</p>", sentence,
                                   escaped(dossier.circumstances(at)));
        }
        const std::string place =
            then.offset_m ? fmt::format("{} {:.0f} m", then.track, *then.offset_m) : "–";
        rows += fmt::format(R"(<tr class="{}"><td>{}<td>{}<td class="number">{}<td class="number">{}<td>{})",
                            is_alert(event) ? "alert" : "", clock_time(dossier, event.at_ms), escaped(place),
                            speed_figure(then.speed_kmh), speed_figure(then.permitted_kmh), sentence);
    }
    return fmt::format(
        R"(<section class="incident"><h2>Incident {}: {}, {} UTC</h2>{}{}<table><thead><tr><th>UTC<th>Track)"
        R"(<th class="number">km/h<th class="number">Permitted<th>Event<tbody>{}</table></section>)",
        number, title_of(incident.gravest->kind), clock_time(dossier, incident.gravest->at_ms), reasons,
        speed_chart(dossier, incident.from_ms, incident.to_ms), rows);
}

std::string course_of_trip(const Dossier& dossier, const Line* line) {
    if (dossier.log.samples.empty()) {
        return "<p>The trip holds no samples.</p>";
    }
    const std::vector<Incident> incidents = incidents_of(dossier);
    std::vector<std::int64_t> moments;
    std::string close_ups;
    for (const Incident& incident : incidents) {
        moments.push_back(incident.gravest->at_ms);
        close_ups += close_up(dossier, incident, moments.size());
    }
    if (incidents.size() == most_incidents) {
        close_ups += fmt::format("<p>A report shows the {} gravest incidents at most.</p>", most_incidents);
    }
    return fmt::format("<section><h2>The whole trip</h2>{}{}</section>{}",
                       speed_chart(dossier, 0, dossier.entry.summary.duration_ms),
                       sketch_map(dossier, line, moments), close_ups);
}

std::string review(const Dossier& dossier) {
    std::string html = "<section class=\"review\"><h2>Review</h2>";
    for (const Note& note : dossier.notes) {
        html += fmt::format("<p class=\"note\"><small>{}, {} UTC{}</small>{}</p>", escaped(note.author),
                            date_and_time(note.written_ms),
                            note.at_ms ? ", on " + clock_time(dossier, *note.at_ms) : "", escaped(note.text));
    }
    if (const auto& done = dossier.entry.review) {
        html += fmt::format("<p>Marked as reviewed by {}, {} UTC.</p>", escaped(done->by),
                            date_and_time(done->at_ms));
    }
    return html +
           "<div "
           "class=\"signatures\"><span>Investigator</span><span>Date</span><span>Signature</span></div></"
           "section>";
}

}  // namespace

std::string_view report_style() {
    return embedded::trip_report_style().front().content;
}

std::string incident_report(const Dossier& dossier, const Line* line,
                            std::optional<std::string_view> style_address) {
    const Entry& entry = dossier.entry;
    return fmt::format(
        R"(<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">)"
        "<title>Incident report: {0}</title>{1}"
        R"(<p class="hint">Print this page, or save it as PDF, with Ctrl+P.</p>)"
        "<header><h1>Incident report</h1><p>{0} UTC{2}</p></header>{3}<h2>Findings</h2>{4}{5}{6}"
        "<footer>Made by Railward from the locomotive's own record. Speeds and places are the unit's "
        "estimates, "
        "and findings are automatic.</footer></html>\n",
        escaped(fmt::format("{}, {}", entry.unit, date_and_time(entry.started_ms))),
        style_address ? fmt::format(R"(<link rel="stylesheet" href="{}">)", escaped(*style_address))
                      : fmt::format("<style>{}</style>", report_style()),
        entry.id == TripId{} ? "" : fmt::format(", trip {} in the depot", number_of(entry.id)),
        facts(dossier), findings_table(dossier), course_of_trip(dossier, line), review(dossier));
}

}  // namespace railward::trips
