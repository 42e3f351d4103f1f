#pragma once

#include "common/cli/command.hpp"

// The subcommands of `railward`, each in the file of its name.
namespace railward::commands {

// Each adds itself to the root command.
void add_demo(cli::Command& root);
void add_demo_depot(cli::Command& root);
void add_demo_station(cli::Command& root);
void add_demo_cluster(cli::Command& root);
void add_relays(cli::Command& root);
void add_relays_field(cli::Command& root);
void add_relays_record(cli::Command& root);
void add_relays_calibrate(cli::Command& root);
void add_line_import(cli::Command& root);
void add_line_show(cli::Command& root);
void add_line_check(cli::Command& root);
void add_line_sign(cli::Command& root);
void add_init(cli::Command& root);
void add_doctor(cli::Command& root);
void add_curve(cli::Command& root);
void add_crossing_run(cli::Command& root);
void add_demo_crossing(cli::Command& root);
void add_simulate(cli::Command& root);
void add_replay(cli::Command& root);
void add_trip_checks(cli::Command& root);
void add_campaign(cli::Command& root);
void add_trip_transfers(cli::Command& root);
void add_circuit(cli::Command& root);
void add_gnss_decode(cli::Command& root);
void add_keys_certificates(cli::Command& root);
void add_locate(cli::Command& root);
void add_keys_signing(cli::Command& root);
void add_restrict(cli::Command& root);
void add_user(cli::Command& root);
void add_archive(cli::Command& root);
void add_ladder_run(cli::Command& root);
void add_frame(cli::Command& root);
void add_relays_import(cli::Command& root);

}  // namespace railward::commands
