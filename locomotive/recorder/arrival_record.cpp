#include "locomotive/recorder/arrival_record.hpp"

#include <bit>

#include "common/telegram/wire.hpp"

namespace railward::recorder {
namespace {

constexpr std::uint8_t age_limit_version = 1;
constexpr Seconds longest_age_limit = 3600_s;

}  // namespace

trip::Record to_record(const locomotive::Arrival& arrival, std::int64_t at_us) {
    if (arrival.message) {
        return {trip::Kind::message, at_us, *arrival.message};
    }
    telegram::WireWriter out;
    if (arrival.age_limit) {
        out.byte(age_limit_version);
        out.fixed(std::bit_cast<std::uint64_t>(arrival.age_limit->si()));
    }
    return {trip::Kind::reconnection, at_us, std::move(out.bytes())};
}

std::optional<locomotive::Arrival> read_arrival(const trip::RecordView& record, Instant at) {
    if (record.kind == trip::Kind::message) {
        return locomotive::Arrival{at, Bytes{record.payload.begin(), record.payload.end()}};
    }
    if (record.payload.empty()) {
        return locomotive::Arrival{at};
    }
    telegram::WireReader in{record.payload};
    in.require(in.byte() == age_limit_version);
    const Seconds age_limit{std::bit_cast<double>(in.fixed())};
    in.require(age_limit > 0_s && age_limit <= longest_age_limit);
    return in.is_finished() ? std::optional{locomotive::Arrival{at, std::nullopt, age_limit}} : std::nullopt;
}

}  // namespace railward::recorder
