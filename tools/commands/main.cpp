#include "tools/commands/commands.hpp"

int main(int argc, char** argv) {
    using namespace railward;
    const auto describe = [](cli::Command& root) {
        // In the order of the help text.
        commands::add_demo(root);
        commands::add_demo_depot(root);
        commands::add_demo_station(root);
        commands::add_demo_crossing(root);
        commands::add_demo_cluster(root);
        commands::add_line_import(root);
        commands::add_line_show(root);
        commands::add_line_check(root);
        commands::add_line_sign(root);
        commands::add_init(root);
        commands::add_doctor(root);
        commands::add_curve(root);
        commands::add_simulate(root);
        commands::add_replay(root);
        commands::add_campaign(root);
        commands::add_gnss_decode(root);
        commands::add_locate(root);
        commands::add_trip_checks(root);
        commands::add_trip_transfers(root);
        commands::add_ladder_run(root);
        commands::add_relays(root);
        commands::add_relays_import(root);
        commands::add_frame(root);
        commands::add_crossing_run(root);
        commands::add_circuit(root);
        commands::add_keys_certificates(root);
        commands::add_keys_signing(root);
        commands::add_restrict(root);
        commands::add_user(root);
        commands::add_archive(root);
    };
    return cli::run_program(argc, argv, "railward", "The engineer's command for Railward train protection.",
                            describe);
}
