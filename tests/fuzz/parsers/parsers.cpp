#include "tests/fuzz/parsers/parsers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "common/telegram/messages.hpp"
#include "locomotive/sensors/nmea_reader.hpp"
#include "tools/simulator/signatures/skipped.hpp"
#include "trackside/ladder/engine.hpp"
#include "trackside/relays/reading.hpp"

namespace railward::test::fuzz {
namespace {

void require(bool holds, const char* what) {
    if (!holds) {
        throw std::logic_error{fmt::format("it must hold that {}", what)};
    }
}

/// What `parse` gives, or nothing if it refuses in the proper way.
template <class Parse>
auto unless_refused(const Parse& parse) -> std::optional<decltype(parse())> {
    try {
        return parse();
    } catch (const InputError&) {
        return std::nullopt;
    }
}

bool feed_telegram(std::string_view text) {
    const ByteView bytes{reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
    const auto envelope = telegram::peek(bytes);
    const auto state = telegram::decode_telegram(bytes);
    const auto challenge = telegram::decode_challenge(bytes);
    const auto answer = telegram::decode_answer(bytes);
    const auto subscription = telegram::decode_subscription(bytes);
    const auto kinds = std::ranges::count(
        std::array{state.has_value(), challenge.has_value(), answer.has_value(), subscription.has_value()},
        true);
    require(kinds <= (envelope ? 1 : 0), "a message is of one kind, and the gateway can read its envelope");

    const simulator::SkippedSignatures zeros;
    if (state) {
        require(envelope->from == state->unit && envelope->epoch == state->epoch &&
                    envelope->sequence == state->sequence && slot(envelope->kind) == state->body.index(),
                "the gateway and the train read the same heading");
        require(telegram::decode_telegram(encode(*state, zeros)).has_value(), "a telegram can be sent on");
    }
    require(!challenge || telegram::decode_challenge(encode(*challenge)) == challenge,
            "a challenge reads back");
    require(!answer || telegram::decode_answer(encode(*answer, zeros)) == answer, "an answer reads back");
    require(!subscription || telegram::decode_subscription(encode(*subscription)) == subscription,
            "a subscription reads back");
    return kinds == 1;
}

/// A fuzzer would seldom hit on a checksum, and so never reach the fields.
std::string with_right_checksums(std::string_view bytes) {
    std::string mended{bytes};
    unsigned sum = 0;
    for (std::size_t at = 0; at + 2 < mended.size(); ++at) {
        if (mended[at] == '*') {
            mended.replace(at + 1, 2, fmt::format("{:02X}", sum));
        }
        sum = mended[at] == '$' ? 0 : sum ^ static_cast<unsigned char>(mended[at]);
    }
    return mended;
}

std::vector<GeoPoint> places_in(std::string_view bytes, std::size_t piece) {
    sensors::NmeaReader reader;
    std::vector<sensors::GnssEpoch> epochs;
    for (std::size_t at = 0; at < bytes.size(); at += piece) {
        std::ranges::move(reader.feed(bytes.substr(at, piece), {}), std::back_inserter(epochs));
    }
    if (const auto last = reader.finish()) {
        epochs.push_back(*last);
    }
    std::vector<GeoPoint> places;
    for (const auto& [time, fix] : epochs) {
        require(!to_iso8601(time).empty(), "an epoch's time can be written");
        if (fix) {
            const Speed speed = fix->speed.value_or(0_mps);
            require(std::abs(fix->at.lat) <= 90 && std::abs(fix->at.lon) <= 180, "a fix is on the earth");
            require(is_finite(speed) && speed >= 0_mps, "a speed is a number, and not negative");
            require(fix->time_of_day >= 0_s && fix->time_of_day < 86'401_s, "a time is within its day");
            places.push_back(fix->at);
        }
    }
    return places;
}

bool feed_nmea(std::string_view bytes) {
    const std::string mended = with_right_checksums(bytes);
    require(places_in(mended, mended.size()) == places_in(mended, 7), "bytes may be cut anywhere");
    return !places_in(bytes, bytes.size()).empty();
}

bool feed_datagram(std::string_view bytes) {
    bool is_accepted = false;
    relays::for_each_line(bytes, [&](std::string_view line) {
        if (const auto message = relays::parse_message(line)) {
            require(relays::is_node_id(message->node), "a reading names a node");
            require(
                std::ranges::all_of(message->reading.flux,
                                    [](double flux) { return std::abs(flux) <= relays::largest_reading; }),
                "a reading is a number within the limit");
            is_accepted = true;
        }
    });
    return is_accepted;
}

bool feed_line_file(std::string_view bytes) {
    const auto line = unless_refused([&] { return line_from_text(bytes, "input"); });
    if (!line) {
        return false;
    }
    for (const Signal& signal : line->data().signals) {
        const GeoPoint place = line->where(signal.place);
        require(std::abs(place.lat) <= 90 && std::abs(place.lon) <= 180, "a signal is on the earth");
    }
    const Line again = line_from_text(line_to_text(*line), "what was written");
    require(telegram::fingerprint(again) == telegram::fingerprint(*line), "a line reads back as itself");
    return true;
}

bool feed_ladder(std::string_view bytes) {
    const auto logic = unless_refused([&] { return ladder::parse_logic(std::string{bytes}, "input"); });
    if (!logic) {
        return false;
    }
    const std::vector<ladder::Variable>& variables = (*logic)->variables;
    ladder::Engine engine{*logic};
    for (unsigned scan = 0; scan < 8; ++scan) {
        for (unsigned i = 0; i < variables.size(); ++i) {
            const ladder::Variable& variable = variables[i];
            if (!variable.is_driven && !variable.is_constant) {
                const bool is_high = ((scan >> (i % 3)) & 1U) != 0;
                engine.write(i, is_high ? variable.most : variable.least);
            }
        }
        engine.scan(Instant{} + 0.7_s * scan);
    }
    return true;
}

}  // namespace

std::span<const Parser> parsers() {
    static constexpr std::array all{Parser{"telegram", feed_telegram}, Parser{"nmea", feed_nmea},
                                    Parser{"datagram", feed_datagram}, Parser{"line_file", feed_line_file},
                                    Parser{"ladder", feed_ladder}};
    return all;
}

}  // namespace railward::test::fuzz
