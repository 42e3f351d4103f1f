#include "common/records/crossing_passage.hpp"

#include "common/telegram/wire.hpp"

namespace railward::records {
namespace {

constexpr std::uint8_t format_version = 1;
constexpr std::size_t longest_name = 1024;

constexpr std::array durations{&CrossingPassage::warning_ms,       &CrossingPassage::closed_ms,
                               &CrossingPassage::occupied_ms,      &CrossingPassage::lowering_ms,
                               &CrossingPassage::exit_lowering_ms, &CrossingPassage::rising_ms};

}  // namespace

Record to_record(const CrossingPassage& passage, std::int64_t at_ms) {
    telegram::WireWriter out;
    out.byte(format_version);
    out.text(passage.crossing);
    out.text(passage.track);
    out.text(passage.from);
    out.number(passage.least_warning_ms);
    for (const auto duration : durations) {
        out.number((passage.*duration).value_or(-1) + 1);  // 0 stands for none
    }
    return {Kind::crossing_passage, at_ms, std::move(out.bytes())};
}

std::optional<CrossingPassage> decode_crossing_passage(ByteView payload) {
    telegram::WireReader in{payload};
    in.require(in.byte() == format_version);
    const auto text = [&] { return std::string{in.text(longest_name)}; };
    const auto number = [&] { return static_cast<std::int64_t>(in.number(largest_time_ms)); };
    CrossingPassage passage{text(), text(), text(), number()};
    for (const auto duration : durations) {
        if (const std::int64_t stored = number(); stored > 0) {
            passage.*duration = stored - 1;
        }
    }
    return in.is_finished() ? std::optional{std::move(passage)} : std::nullopt;
}

}  // namespace railward::records
