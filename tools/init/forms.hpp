#pragma once

#include <string>

#include "common/json/value.hpp"
#include "common/line/line.hpp"
#include "tools/init/plan.hpp"

// The files that are to be filled in. Whatever only the site can tell is null or empty, which the units
// refuse.
namespace railward::init {

/// The names of the files in a unit's folder.
namespace file {
inline constexpr const char* settings = "settings.json";
inline constexpr const char* line = "line.json";
inline constexpr const char* signing_key = "signing.key";
inline constexpr const char* authority = "authority.crt";
inline constexpr const char* certificate = "link.crt";
inline constexpr const char* link_key = "link.key";
inline constexpr const char* io_table = "io.csv";
inline constexpr const char* train = "train.json";

/// `number` counts the unit's crossings from 0.
std::string crossing(std::size_t number);
}  // namespace file

json::Value gateway_settings(const Plan& plan);
json::Value locomotive_settings(const Plan& plan, const Unit& unit);
json::Value dispatcher_settings(const Plan& plan, const Unit& unit);
json::Value trackside_settings(const Plan& plan, const Unit& unit, const Charge& charge);

json::Value train_form();
json::Value crossing_form(const WatchedCrossing& crossing);
std::string io_table_form(const Line& line, const Charge& charge);

}  // namespace railward::init
