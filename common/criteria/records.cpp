#include "common/criteria/records.hpp"

#include "common/criteria/update.hpp"
#include "common/telegram/messages.hpp"
#include "common/telegram/wire.hpp"

namespace railward::circuit {
namespace {

constexpr std::uint8_t format_version = 1;
constexpr std::int64_t largest_tenths = std::int64_t{1} << 60U;
constexpr std::size_t longest_reason = 1000;

void write_tenths(telegram::WireWriter& out, std::optional<double> figure) {
    out.byte(figure ? 1 : 0);
    if (figure) {
        out.signed_number(std::llround(*figure * 10));
    }
}

std::optional<double> read_tenths(telegram::WireReader& in) {
    if (in.byte(1) == 0) {
        return std::nullopt;
    }
    return static_cast<double>(in.signed_number(largest_tenths)) / 10;
}

}  // namespace

records::Record to_record(const Passage& passage, std::int64_t at_ms) {
    telegram::WireWriter out;
    out.byte(format_version);
    out.text(passage.circuit);
    out.number(std::llround(passage.length.si() * 1000));
    write_tenths(out, passage.residual_mv);
    write_tenths(out, passage.empty_mv);
    write_tenths(out, passage.harmonic_db);
    out.byte(passage.poor_shunt ? 1 : 0);
    out.byte(passage.lost_by_relay ? 1 : 0);
    return {records::Kind::circuit_passage, at_ms, std::move(out.bytes())};
}

std::optional<Passage> decode_passage(ByteView payload) {
    telegram::WireReader in{payload};
    in.require(in.byte() == format_version);
    Passage passage{std::string{in.text(longest_circuit_id)},
                    Seconds{static_cast<double>(in.number(records::largest_time_ms)) / 1000},
                    read_tenths(in),
                    read_tenths(in),
                    read_tenths(in),
                    in.byte(1) == 1,
                    in.byte(1) == 1};
    return in.is_finished() ? std::optional{std::move(passage)} : std::nullopt;
}

records::Record to_record(const CriteriaReport& report, std::int64_t at_ms) {
    telegram::WireWriter out;
    out.byte(format_version);
    out.text(report.circuit);
    out.number(report.carrier_hz);
    out.number(report.in_force.version);
    out.text(report.in_force.signer);
    out.fixed(report.in_force.digest);
    write_criteria(out, report.in_force.criteria);
    if (report.refused) {
        out.fixed(report.refused->digest);
        out.text(std::string_view{report.refused->why}.substr(0, longest_reason));
    }
    return {records::Kind::circuit_criteria, at_ms, std::move(out.bytes())};
}

std::optional<CriteriaReport> decode_criteria_report(ByteView payload) {
    telegram::WireReader in{payload};
    in.require(in.byte() == format_version);
    CriteriaReport report{std::string{in.text(longest_circuit_id)},
                          static_cast<std::uint32_t>(in.number(UINT32_MAX)),
                          {static_cast<std::uint32_t>(in.number(highest_version)),
                           std::string{in.text(telegram::longest_unit_id)}, in.fixed(), read_criteria(in)}};
    if (!in.rest().empty()) {
        report.refused = {in.fixed(), std::string{in.text(longest_reason)}};
    }
    return in.is_finished() ? std::optional{std::move(report)} : std::nullopt;
}

}  // namespace railward::circuit
