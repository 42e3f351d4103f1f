#include "tools/commands/keys_register.hpp"

#include <algorithm>
#include <memory>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "common/json/value.hpp"
#include "common/trust/expiry.hpp"
#include "tools/authority/authority.hpp"
#include "tools/authority/roll.hpp"

namespace railward::commands {
namespace {

using authority::State;
using json::Value;

struct RegisterOptions {
    std::filesystem::path authority;
    std::string which;
    std::vector<std::filesystem::path> places;
    bool json = false;
};

bool needs_renewal(State state) {
    return state == State::expiring || state == State::expired;
}

template <class Texts>
Value list_of(const Texts& texts) {
    Value list = Value::list();
    for (const std::string& text : texts) {
        list.add(text);
    }
    return list;
}

Value described(const link::Certificate& certificate) {
    return Value::object()
        .set("name", certificate.identity.name)
        .set("role", name_of(certificate.identity.role))
        .set("serial", certificate.serial);
}

Value with_expiry(Value value, std::int64_t expires_ms, State state, std::int64_t now_ms) {
    return std::move(value)
        .set("expires", to_iso8601(from_unix_ms(expires_ms)))
        .set("days_left", trust::days_left(expires_ms, now_ms))
        .set("state", name_of(state));
}

void print_roll_as_json(const authority::Roll& roll, std::int64_t now_ms) {
    Value certificates = Value::list();
    for (const auto& [certificate, hosts, state] : roll.entries) {
        certificates.add(with_expiry(described(certificate).set("hosts", list_of(hosts)),
                                     certificate.expires_ms, state, now_ms));
    }
    fmt::print("{}\n", Value::object()
                           .set("authority", with_expiry(Value::object(), roll.authority_expires_ms,
                                                         roll.authority_state, now_ms))
                           .set("certificates", std::move(certificates))
                           .set("revoked_unseen", list_of(roll.revoked_unseen))
                           .compact());
}

void print_roll(const authority::Roll& roll, std::int64_t now_ms) {
    const auto row = [](std::string_view name, std::string_view role, std::string_view serial,
                        std::string_view expires, std::string_view state) {
        fmt::print("{:<20} {:<11} {:<17} {:<11} {}\n", name, role, serial, expires, state);
    };
    const auto marked = [&](State state, std::int64_t expires_ms) {
        if (state == State::expiring) {
            const int days = trust::days_left(expires_ms, now_ms);
            return fmt::format("EXPIRING in {} day{}", days, days == 1 ? "" : "s");
        }
        return std::string{state == State::expired ? "EXPIRED" : name_of(state)};
    };
    row("Name", "Role", "Serial", "Expires", "State");
    row("authority", "", "", trust::day_of(roll.authority_expires_ms),
        marked(roll.authority_state, roll.authority_expires_ms));
    for (const auto& [certificate, hosts, state] : roll.entries) {
        row(certificate.identity.name, name_of(certificate.identity.role), certificate.serial,
            trust::day_of(certificate.expires_ms), marked(state, certificate.expires_ms));
    }
    for (const std::string& serial : roll.revoked_unseen) {
        row("?", "?", serial, "?", name_of(State::revoked));
    }
}

cli::Exit list_certificates(const RegisterOptions& options) {
    const std::int64_t now_ms = wall_clock_ms();
    const authority::Roll roll = authority::read_roll(options.authority, now_ms);
    (options.json ? print_roll_as_json : print_roll)(roll, now_ms);
    if (!exists(authority::revocation_file(options.authority))) {
        fmt::print(stderr,
                   "warning: this authority began without a register; enter the certificates that it lacks "
                   "with `railward keys adopt`\n");
    }
    const bool has_fault = needs_renewal(roll.authority_state) ||
                           std::ranges::any_of(roll.entries, needs_renewal, &authority::Entry::state);
    return has_fault ? cli::Exit::fault_found : cli::Exit::done;
}

cli::Exit adopt(const RegisterOptions& options) {
    const std::vector<link::Certificate> entered = authority::adopt(options.authority, options.places);
    Value list = Value::list();
    std::string text = fmt::format("New in the register: {}", entered.size());
    for (const link::Certificate& certificate : entered) {
        list.add(described(certificate));
        text += fmt::format("\n  {} {}, {}", name_of(certificate.identity.role), certificate.identity.name,
                            certificate.serial);
    }
    fmt::print("{}\n", options.json ? Value::object().set("adopted", std::move(list)).compact() : text);
    return cli::Exit::done;
}

cli::Exit revoke(const RegisterOptions& options) {
    const authority::Revocation done = authority::revoke(options.authority, options.which);
    const std::string file = authority::revocation_file(options.authority).string();
    if (options.json) {
        fmt::print("{}\n", Value::object()
                               .set("revoked", list_of(done.revoked))
                               .set("spared", list_of(done.spared))
                               .set("revocations", file)
                               .set("number", done.list_number)
                               .compact());
    } else {
        for (const std::string& serial : done.revoked) {
            fmt::print("Revoked: {}\n", serial);
        }
        fmt::print("{}Copy {} (list {}) to the gateways. They need no restart.\n",
                   done.revoked.empty() ? "It was revoked already.\n" : "", file, done.list_number);
    }
    if (done.is_unseen) {
        fmt::print(stderr,
                   "warning: the register has no certificate with this serial; check it against the "
                   "gateway's log\n");
    }
    for (const std::string& serial : done.spared) {
        fmt::print(stderr,
                   "warning: certificate {} has the same key and is still valid; if the key is lost, revoke "
                   "it too\n",
                   serial);
    }
    return cli::Exit::done;
}

}  // namespace

void add_keys_register(cli::Command& keys) {
    auto options = std::make_shared<RegisterOptions>();
    const auto subcommand = [&](const std::string& name, const std::string& summary,
                                const std::string& example) {
        return keys.subcommand(name, summary, "railward keys " + name + example + " --authority authority/")
            .required("--authority", options->authority, "The authority's folder")
            .json_flag(options->json);
    };
    subcommand("list", "List the certificates; exit with 1 if one expires within 30 days", "")
        .action([options] { return list_certificates(*options); });
    subcommand("adopt", "Enter certificates in the register that were issued before there was one",
               " M62-1093/")
        .required("places", options->places, "Certificates, or folders to search for them")
        .action([options] { return adopt(*options); });
    subcommand("revoke", "Shut a certificate out of the link", " M62-1093")
        .required("which", options->which,
                  "Its serial or its file; or its holder's name, for all that it holds")
        .action([options] { return revoke(*options); });
}

}  // namespace railward::commands
