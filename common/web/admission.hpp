#pragma once

#include <span>
#include <string>
#include <string_view>

namespace railward::web {

/// Whether a Host header names this server. Any other name may be a foreign site's, pointed at this address
/// so that its scripts pass for the server's own page.
bool is_own_host(std::string_view host, std::span<const std::string> host_names);

/// Whether an Origin header is that of a page which was loaded from `host`.
bool is_own_origin(std::string_view origin, std::string_view host);

}  // namespace railward::web
