#include "tests/support/crowd/forwarder.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include "gateway/program/settings.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tools/authority/authority.hpp"

namespace railward::test {

Forwarder::Forwarder(link::ServerSettings listen) : protocol_(Protocol::link) {
    listen.credentials = prepare();
    const gateway::ProgramSettings settings{std::move(listen), folder_ / "archive.sqlite"};
    child_.emplace(program("railward-gateway"),
                   std::vector<std::string>{folder_.write("gateway.json", to_json(settings).pretty())},
                   folder_ / "log");
    const std::string address = child_->announced("listening", 30_s).value();
    port_ = static_cast<std::uint16_t>(std::stoi(address.substr(address.rfind(':') + 1)));
}

// Root stays root, to read its key; for any other user that line does nothing.
Forwarder::Forwarder(Mosquitto options) : protocol_(Protocol::mqtt), port_(MutePort{}.port()) {
    const link::Credentials files = prepare();
    const std::string settings = fmt::format(
        "user root\nmax_queued_messages 0\nsys_interval 0\nset_tcp_nodelay {}\nlistener {} 127.0.0.1\n"
        "cafile {}\ncertfile {}\nkeyfile {}\nrequire_certificate true\nuse_identity_as_username true\n",
        options.sends_at_once, port_, files.authority.string(), files.certificate.string(),
        files.key.string());
    child_.emplace("/usr/sbin/mosquitto", std::vector<std::string>{"-c", folder_.write("conf", settings)},
                   folder_ / "log");
    if (!logs("running")) {
        throw std::runtime_error{"mosquitto does not start: " + read_file(folder_ / "log", mebibyte)};
    }
}

link::ClientSettings Forwarder::admit(const link::Identity& identity) const {
    return {.port = port_,
            .credentials = authority::issue(authority_folder(), {identity}, authority_folder())};
}

bool Forwarder::logs(std::string_view words) const {
    return eventually(
        [&] { return read_file(folder_ / "log", 64 * mebibyte).find(words) != std::string::npos; });
}

link::Credentials Forwarder::prepare() const {
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    authority::create(authority_folder(), "Crowd");
    return authority::issue(authority_folder(), {{"gateway", link::Role::gateway}, {"127.0.0.1"}},
                            authority_folder());
}

}  // namespace railward::test
