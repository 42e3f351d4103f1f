#pragma once

#include <string>

#include "locomotive/recorder/journal.hpp"

// The trip log's words, for drivers and depot staff.
namespace railward::recorder {

/// Such as "signal N at Stop, 642 m ahead".
std::string describe(const supervision::Target& target);
/// Such as "Emergency brake: signal N at Stop, 642 m ahead, at 60 km/h".
std::string describe_alert(const supervision::Status& status, const position::Motion& motion);
std::string describe_end_of(supervision::Alert alert);
std::string describe(const supervision::SignalAhead& signal, const Line& line);
std::string describe(const supervision::CrossingAhead& crossing, const Line& line);
std::string describe_standstill(const supervision::Status& status, const Line& line);
std::string describe_position(const position::Estimate& estimate, const Line& line);
std::string describe(const TrainData& train, bool confirmed);
std::string describe(const supervision::RadioHoleAhead& hole);
std::string describe_bearer(std::string_view name, Seconds age_limit);
std::string describe_certificate(int days_left);

std::string describe(supervision::EpvRelay relay);
std::string describe(supervision::Mode mode);
std::string describe(supervision::Request request);
std::string describe(position::GnssHealth health);
std::string describe(position::WheelHealth health);

/// The aspect's name, or "expired" or "unsupervised".
std::string_view state_of(const supervision::SignalAhead& signal);

}  // namespace railward::recorder
