#include "tools/commands/commands.hpp"

namespace railward::commands {

void add_relays(cli::Command& root) {
    root.group("relays", "Set up the monitoring of a relay interlocking");
    add_relays_field(root);
    add_relays_record(root);
    add_relays_calibrate(root);
}

}  // namespace railward::commands
