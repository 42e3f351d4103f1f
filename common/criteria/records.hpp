#pragma once

#include <optional>
#include <string>

#include "common/criteria/criteria.hpp"
#include "common/records/record.hpp"
#include "common/units/quantity.hpp"

// What a track circuit's watch keeps for the archive, besides alarms.
namespace railward::circuit {

/// One occupation of the section. Its record is dated by its beginning. Voltages travel to a tenth.
struct Passage {
    std::string circuit;
    Seconds length{};
    std::optional<double> residual_mv{};  ///< none if the receiver did not see the train
    std::optional<double> empty_mv{};     ///< the level just before
    std::optional<double> harmonic_db{};  ///< the highest C1 while that criterion found the train
    bool poor_shunt = false;
    bool lost_by_relay = false;

    bool operator==(const Passage&) const = default;
};

/// The criteria that a circuit goes by.
struct InForce {
    std::uint32_t version = 0;
    std::string signer{};
    std::uint64_t digest = 0;  ///< of the update that brought them
    Criteria criteria{};

    bool operator==(const InForce&) const = default;
};

struct RefusedUpdate {
    std::uint64_t digest = 0;
    std::string why;

    bool operator==(const RefusedUpdate&) const = default;
};

/// Made at each start, and in answer to each update.
struct CriteriaReport {
    std::string circuit;
    std::uint32_t carrier_hz = 0;
    InForce in_force{};
    std::optional<RefusedUpdate> refused{};

    bool operator==(const CriteriaReport&) const = default;
};

records::Record to_record(const Passage& passage, std::int64_t at_ms);
records::Record to_record(const CriteriaReport& report, std::int64_t at_ms);
std::optional<Passage> decode_passage(ByteView payload);
std::optional<CriteriaReport> decode_criteria_report(ByteView payload);

}  // namespace railward::circuit
