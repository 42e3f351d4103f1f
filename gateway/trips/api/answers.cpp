#include "gateway/trips/api/answers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "common/base/hex_id.hpp"
#include "gateway/depot/api/geometry.hpp"
#include "gateway/trips/lanes.hpp"

namespace railward::trips {
namespace {

using json::Value;
using trip::Sample;

Value to_json(const Finding& finding) {
    return Value::object()
        .set("kind", name_of(finding.kind))
        .set("at_ms", finding.at_ms)
        .set("until_ms", finding.until_ms)
        .set("sentence", finding.sentence);
}

Value to_json(const trip::Reason& reason) {
    return Value::object()
        .set("cause", reason.cause)
        .set("target", reason.target)
        .set("distance_m", reason.distance_m)
        .set("target_speed_kmh", reason.target_speed_kmh)
        .set("speed_kmh", reason.speed_kmh)
        .set("margin_m", reason.margin_m)
        .set("countdown_s", reason.countdown_s)
        .set("aspect_age_s", reason.aspect_age_s);
}

Value events_of(const Dossier& dossier) {
    Value events = Value::list();
    for (std::size_t at = 0; at < dossier.log.events.size(); ++at) {
        const trip::Event& event = dossier.log.events[at];
        Value told = Value::object()
                         .set("sample", event.sample)
                         .set("kind", event.kind)
                         .set("state", event.state)
                         .set("sentence", dossier.sentence_of(event));
        if (event.reason) {
            told.set("reason", to_json(*event.reason)).set("circumstances", dossier.circumstances(at));
        }
        events.add(std::move(told));
    }
    return events;
}

Value samples_of(const Dossier& dossier) {
    const std::vector<Sample>& samples = dossier.log.samples;
    const auto column = [&samples](std::optional<double> Sample::* member, int places) {
        return list_of(samples, [=](const Sample& sample) {
            return sample.*member ? Value{json::rounded(*(sample.*member), places)} : Value{};
        });
    };
    return Value::object()
        .set("at_ms", list_of(samples, std::mem_fn(&Sample::at_ms)))
        .set("distance_m",
             list_of(dossier.distances_m, [](double metres) { return json::rounded(metres, 1); }))
        .set("speed_kmh", column(&Sample::speed_kmh, 1))
        .set("permitted_kmh", column(&Sample::permitted_kmh, 1))
        .set("signal_distance_m", column(&Sample::signal_distance_m, 0))
        .set("lat", column(&Sample::lat, 6))
        .set("lon", column(&Sample::lon, 6));
}

Value lanes_of(const Dossier& dossier) {
    Value lanes = Value::object();
    for (const std::string_view name : names_of(Lane{})) {
        lanes.set(name, list_of(bands_of(*from_name<Lane>(name), dossier.log.samples), [](const Band& band) {
                      return Value::object()
                          .set("sample", band.first_sample)
                          .set("state", band.state)
                          .set("signal", band.signal);
                  }));
    }
    return lanes;
}

}  // namespace

Value list_of(const std::vector<std::string>& texts) {
    return list_of(texts, std::identity{});
}

Value to_json(const std::optional<Review>& review) {
    return review ? Value::object().set("by", review->by).set("at_ms", review->at_ms) : Value{};
}

Value to_json(const Entry& entry, bool hide_drivers, std::int64_t now_ms) {
    std::map<FindingKind, int> counts;
    for (const Finding& finding : entry.findings) {
        ++counts[finding.kind];
    }
    Value counted = Value::object();
    for (const auto& [kind, count] : counts) {
        counted.set(name_of(kind), count);
    }
    const auto gravest = std::ranges::min_element(entry.findings, {}, &Finding::kind);
    return Value::object()
        .set("id", number_of(entry.id))
        .set("unit", entry.unit)
        .set("drivers", hide_drivers ? Value{} : list_of(entry.drivers))
        .set("line_name", entry.line_name)
        .set("started_ms", entry.started_ms)
        .set("duration_ms", entry.summary.duration_ms)
        .set("distance_m", json::rounded(entry.summary.distance_m, 0))
        .set("top_kmh", json::rounded(entry.summary.top_kmh, 1))
        .set("simulated", entry.simulated)
        .set("ended", entry.summary.ended)
        .set("running", entry.is_running(now_ms))
        .set("integrity", name_of(entry.integrity))
        .set("key_known", entry.key_known)
        .set("is_copy", entry.is_copy)
        .set("review", to_json(entry.review))
        .set("finding_counts", std::move(counted))
        .set("gravest", gravest == entry.findings.end() ? Value{} : to_json(*gravest));
}

Value to_json(const Dossier& dossier, std::int64_t now_ms) {
    const trip::Header& header = *dossier.log.header;
    return to_json(dossier.entry, dossier.hides_drivers, now_ms)
        .set("proof", dossier.proof())
        .set("epoch", hex_id(header.epoch))
        .set("software", header.software)
        .set("line_revision", header.line_revision)
        .set("train", dossier.train_name())
        .set("findings", list_of(dossier.entry.findings, [](const Finding& one) { return to_json(one); }))
        .set("notes", list_of(dossier.notes, [](const Note& one) { return to_json(one); }))
        .set("events", events_of(dossier))
        .set("lanes", lanes_of(dossier))
        .set("samples", samples_of(dossier));
}

Value to_json(const Note& note) {
    return Value::object()
        .set("written_ms", note.written_ms)
        .set("author", note.author)
        .set("at_ms", note.at_ms)
        .set("text", note.text);
}

Value to_json(const WarnedSignal& signal) {
    return Value::object()
        .set("line_name", signal.line)
        .set("name", signal.name)
        .set("id", signal.id.empty() ? Value{} : Value{signal.id})
        .set("at", signal.at ? depot::to_json(*signal.at) : Value{})
        .set("warnings", signal.warnings)
        .set("brakes", signal.brakes)
        .set("last", Value::object()
                         .set("time_ms", signal.last_ms)
                         .set("trip", signal.last_trip)
                         .set("at_ms", signal.last_at_ms));
}

Value to_json(const PoorPlace& place) {
    return Value::object()
        .set("at", depot::to_json(place.at))
        .set("passages", place.passages)
        .set("no_link", place.no_link)
        .set("no_gnss", place.no_gnss);
}

}  // namespace railward::trips
