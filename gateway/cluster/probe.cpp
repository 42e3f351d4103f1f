#include "gateway/cluster/probe.hpp"

#include <stdexcept>

#include "gateway/cluster/nats_session.hpp"

namespace railward::cluster {

std::optional<std::string> probe(const Settings& settings, const link::Credentials& credentials,
                                 const Node& node) {
    try {
        const NatsSession session{node, Papers{credentials}, settings.silence, [](ByteView /*none*/) {}};
        return std::nullopt;
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

}  // namespace railward::cluster
