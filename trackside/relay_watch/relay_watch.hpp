#pragma once

#include "trackside/watch/watch.hpp"

namespace railward::relays {

/// Watches a relay interlocking, as docs/relays.md gives its file. It reports no aspect and no point: all
/// that it can tell trains is to stop, and only where its file asks for that.
std::unique_ptr<trackside::Watch> make_watch(const json::Field& file, const trackside::Site& site);

/// Refuses the same files, but listens for no node. Returns the inputs that the watch would read.
std::vector<trackside::Input> inputs_of_watch(const json::Field& file, const trackside::Site& site);

/// Refuses a watch file of a newer version, or with an unknown key.
void check_watch_file(const json::Field& file);

}  // namespace railward::relays
