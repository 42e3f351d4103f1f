#include "common/records/relay_events.hpp"

#include <unordered_map>

#include "common/records/station.hpp"
#include "common/telegram/wire.hpp"

namespace railward::records {
namespace {

constexpr std::uint8_t version = 1;
constexpr std::int64_t latest_ms = 253'402'300'799'999;  // the end of the year 9999

}  // namespace

// A variable's name is spelt out where it first occurs and numbered from then on, and each time is counted
// from the one before: most events take five or six bytes.
Bytes encode(const RelayEvents& batch) {
    telegram::WireWriter out;
    out.byte(version);
    out.text(batch.station);
    out.number(batch.events.size());
    std::unordered_map<std::string_view, std::size_t> numbers;
    std::int64_t previous_ms = 0;
    for (const RelayEvent& event : batch.events) {
        const auto [entry, is_new] = numbers.try_emplace(event.variable, numbers.size());
        out.number(entry->second);
        if (is_new) {
            out.text(event.variable);
        }
        out.signed_number(event.at_ms - previous_ms);
        previous_ms = event.at_ms;
        out.byte(static_cast<std::uint8_t>(event.witness));
        out.byte(static_cast<std::uint8_t>(event.state));
        out.number(event.pick_up_ms ? std::uint64_t{*event.pick_up_ms} + 1 : 0);
    }
    return std::move(out.bytes());
}

std::optional<RelayEvents> decode_relay_events(ByteView payload) {
    telegram::WireReader in{payload};
    in.require(in.byte() == version);
    RelayEvents batch{.station = std::string{in.text(longest_relay_name)}};
    in.require(!batch.station.empty());
    std::vector<std::string_view> variables;
    std::int64_t at_ms = 0;
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        const std::size_t number = in.number(variables.size());
        if (number == variables.size()) {
            variables.push_back(in.text(longest_relay_name));
            in.require(!variables.back().empty());
        }
        at_ms += in.signed_number(latest_ms);
        in.require(at_ms >= 0 && at_ms <= latest_ms);
        RelayEvent event{std::string{variables[number]}, at_ms, in.choice<Witness>(),
                         in.choice<RelayState>()};
        if (const std::uint64_t pick_up = in.number(std::uint64_t{UINT32_MAX} + 1); pick_up > 0) {
            event.pick_up_ms = static_cast<std::uint32_t>(pick_up - 1);
        }
        batch.events.push_back(std::move(event));
    }
    return in.is_finished() ? std::optional{std::move(batch)} : std::nullopt;
}

}  // namespace railward::records
