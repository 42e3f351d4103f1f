#pragma once

#include <filesystem>
#include <span>
#include <utility>

#include "common/link/tls.hpp"

// What the server demands of its connections, and of the browsers at their other ends.
namespace railward::depot {

/// TLS 1.3, or 1.2 with forward secrecy for older machines. No certificate is asked of the caller.
link::Owned<SSL_CTX> make_tls_context(const std::filesystem::path& certificate,
                                      const std::filesystem::path& key);

/// For every answer.
std::span<const std::pair<const char*, const char*>> security_headers();

}  // namespace railward::depot
