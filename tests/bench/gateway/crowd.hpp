#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/link/identity.hpp"

namespace railward::bench {

enum class Protocol : std::uint8_t { link, mqtt };

/// Thousands of mutual TLS clients on one thread. It speaks just enough of both protocols, so that the
/// gateway and a broker are loaded and measured by the same code.
class Crowd {
public:
    using OnMessage = std::function<void(ByteView payload)>;

    Crowd(Protocol protocol, std::uint16_t port, const std::filesystem::path& authority_folder);
    Crowd(const Crowd&) = delete;
    Crowd& operator=(const Crowd&) = delete;
    ~Crowd();

    /// Waits until it is connected. Members count from 0.
    std::size_t join(const link::Identity& identity);
    void subscribe(std::size_t member, const std::vector<std::string>& units);
    /// Under the member's own name. It goes out with the next `serve`.
    void publish(std::size_t member, ByteView payload);
    /// Throws if a member has lost its connection.
    void serve(int patience_ms, const OnMessage& on_message);

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace railward::bench
