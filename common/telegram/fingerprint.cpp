#include "common/telegram/fingerprint.hpp"

#include <cmath>

#include "common/crypto/sha256.hpp"
#include "common/telegram/wire.hpp"

// Only what the line file holds is hashed. A measured length might differ between processors in its last bit.
namespace railward::telegram {
namespace {

void write_centimetres(WireWriter& out, Metres distance) {
    out.signed_number(std::llround(distance.si() * 100));
}

void write_track(WireWriter& out, const Track& track) {
    out.text(track.id);
    out.number(track.vertices.size());
    for (const Vertex& vertex : track.vertices) {
        out.signed_number(std::llround(vertex.at.lat * 1e7));
        out.signed_number(std::llround(vertex.at.lon * 1e7));
        write_centimetres(out, vertex.height.value_or(0_m));
    }
}

// By id, because a unit's index moves with the roster of trains.
void write_reporter(WireWriter& out, const Line& line, std::optional<UnitIndex> unit) {
    out.text(unit ? std::string_view{line[*unit].id} : "");
}

void write_crossing(WireWriter& out, const Line& line, const WatchedCrossing& crossing) {
    out.text(crossing.id);
    out.number(crossing.tracks.size());
    for (const CrossingTrack& track : crossing.tracks) {
        const Place place = line.place_of(track);
        out.number(slot(place.track));
        write_centimetres(out, place.offset);
    }
    write_reporter(out, line, crossing.unit);
}

}  // namespace

Fingerprint fingerprint(const Line& line) {
    const LineData& data = line.data();
    WireWriter out;
    out.text(data.name);
    out.number(data.tracks.size());
    for (const Track& track : data.tracks) {
        write_track(out, track);
    }
    out.number(data.signals.size());
    for (const Signal& signal : data.signals) {
        out.text(signal.id);
        out.number(slot(signal.place.track));
        write_centimetres(out, signal.place.offset);
        out.number(slot(signal.directions));
        write_reporter(out, line, signal.unit);
    }
    out.number(data.points.size());
    for (const Point& point : data.points) {
        out.text(point.id);
        for (const DirectedTrack leg : {point.toe, point.left, point.right}) {
            out.number(slot(leg.track));
            out.number(slot(leg.direction));
        }
        write_reporter(out, line, point.unit);
    }
    // Last and uncounted, so that they add nothing to a line that has none.
    for (const WatchedCrossing& crossing : data.watched_crossings) {
        write_crossing(out, line, crossing);
    }
    // Signed line data changes only with its revision, so every difference between two copies then shows.
    if (data.owner) {
        out.bytes().insert(out.bytes().end(), data.owner->begin(), data.owner->end());
        out.number(data.revision);
    }
    const crypto::Digest digest = crypto::sha256(out.bytes());
    return Fingerprint{WireReader{digest}.fixed()};
}

}  // namespace railward::telegram
