#include "common/records/alarm.hpp"

#include "common/telegram/wire.hpp"

namespace railward::records {
namespace {

constexpr std::uint8_t format_version = 1;

}  // namespace

Record to_record(const Alarm& alarm, std::int64_t at_ms) {
    telegram::WireWriter out;
    out.byte(format_version);
    out.byte(static_cast<std::uint8_t>(alarm.equipment));
    out.text(alarm.subject);
    out.text(alarm.fault);
    out.byte(alarm.raised ? 1 : 0);
    out.byte(static_cast<std::uint8_t>(alarm.severity));
    out.text(alarm.sentence);
    out.text(alarm.detail);
    out.bytes().insert(out.bytes().end(), alarm.evidence.begin(), alarm.evidence.end());
    return {Kind::alarm, at_ms, std::move(out.bytes())};
}

std::optional<Alarm> decode_alarm(ByteView payload) {
    telegram::WireReader in{payload};
    in.require(in.byte() == format_version);
    const auto text = [&] { return std::string{in.text(largest_payload)}; };
    Alarm alarm{in.choice<Equipment>(), text(), text(), in.byte(1) == 1,
                in.choice<Severity>(),  text(), text()};
    alarm.evidence.assign(in.rest().begin(), in.rest().end());
    return in.is_sound() ? std::optional{std::move(alarm)} : std::nullopt;
}

}  // namespace railward::records
