#include <memory>

#include "common/base/error.hpp"
#include "common/json/value.hpp"
#include "tools/authority/authority.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/keys_register.hpp"

namespace railward::commands {
namespace {

using Path = std::filesystem::path;
using json::Value;

struct CertificateOptions {
    std::string name;
    Path request;
    Path authority;
    std::string role;
    std::vector<std::string> hosts;
    Path folder = ".";
    std::optional<std::uint64_t> days;
    bool json = false;

    int days_or(int usual) const {
        return days ? static_cast<int>(cli::in_range("--days", static_cast<double>(*days), 1, 36'500))
                    : usual;
    }

    authority::Application application(const std::string& holder) const {
        const auto known = from_name<link::Role>(role);
        if (!known) {
            refuse("--role is \"{}\", but must be {}", role, one_of(names_of(link::Role{})));
        }
        return {{holder, *known}, hosts, days_or(authority::certificate_days)};
    }
};

cli::Exit conclude(const CertificateOptions& options, const Value& result, const std::string& text) {
    fmt::print("{}\n", options.json ? result.compact() : text);
    return cli::Exit::done;
}

Value paths_of(const link::Credentials& files) {
    return Value::object()
        .set("authority", files.authority.string())
        .set("certificate", files.certificate.string());
}

std::string list_paths(const link::Credentials& files) {
    return fmt::format("Authority:   {}\nCertificate: {}", files.authority.string(),
                       files.certificate.string());
}

cli::Exit make_authority(const CertificateOptions& options) {
    const Path certificate =
        authority::create(options.folder, options.name, options.days_or(authority::authority_days));
    const Path key = Path{certificate}.replace_extension("key");
    const Path list = authority::revocation_file(options.folder);
    return conclude(
        options,
        Value::object()
            .set("certificate", certificate.string())
            .set("key", key.string())
            .set("revocations", list.string()),
        fmt::format("Certificate: {}\nKey:         {}\nRevocations: {}\n"
                    "Whoever holds the key can admit units to the link, so keep it off the units.",
                    certificate.string(), key.string(), list.string()));
}

cli::Exit issue_certificate(const CertificateOptions& options) {
    const authority::Application application = options.application(options.name);
    const link::Credentials files = authority::issue(options.authority, application, options.folder);
    return conclude(
        options, paths_of(files).set("key", files.key.string()),
        fmt::format("Copy these to {} {}. They are valid for {} days.\n{}\nKey:         {}", options.role,
                    options.name, application.days, list_paths(files), files.key.string()));
}

cli::Exit make_request(const CertificateOptions& options) {
    const authority::Request request = authority::make_request(options.name, options.folder);
    const Path key = Path{request.file}.replace_extension("tls.key");
    return conclude(
        options,
        Value::object()
            .set("request", request.file.string())
            .set("key", key.string())
            .set("fingerprint", request.fingerprint),
        fmt::format("Key, to stay on the unit:   {}\nRequest, for the authority: {}\nFingerprint: {}",
                    key.string(), request.file.string(), request.fingerprint));
}

cli::Exit enrol(const CertificateOptions& options) {
    const authority::Request request = authority::read_request(options.request);
    const std::string name = options.name.empty() ? request.name : options.name;
    if (name.empty()) {
        refuse("{}: asks for no name; give the unit's id with --name", options.request.string());
    }
    const authority::Application application = options.application(name);
    const link::Credentials files =
        authority::enrol(options.authority, options.request, application, options.folder);
    return conclude(
        options, paths_of(files).set("name", name).set("fingerprint", request.fingerprint),
        fmt::format("Copy these to {} {}, beside its key. They are valid for {} days.\n{}\nFingerprint: {}\n"
                    "If the unit printed another fingerprint, the request was not its own: revoke this.",
                    options.role, name, application.days, list_paths(files), request.fingerprint));
}

cli::Exit renew(const CertificateOptions& options) {
    if (options.name == "authority") {
        const int days = options.days_or(authority::authority_days);
        const std::string file = authority::prolong(options.authority, days).string();
        return conclude(options, Value::object().set("authority", file),
                        fmt::format("Copy this to every gateway and unit, and restart them. It is valid for "
                                    "{} days.\nAuthority: {}",
                                    days, file));
    }
    const int days = options.days_or(authority::certificate_days);
    const link::Credentials files = authority::renew(options.authority, options.name, days, options.folder);
    return conclude(options, paths_of(files),
                    fmt::format("Copy these over the old ones, and restart the program. They are valid for "
                                "{} days, with the same key.\n{}",
                                days, list_paths(files)));
}

/// A command that signs a certificate.
void add_signing(cli::Command& command, const std::shared_ptr<CertificateOptions>& options,
                 cli::Exit (*run)(const CertificateOptions&)) {
    command.required("--authority", options->authority, "The authority's folder")
        .option("-o,--output", options->folder, "The folder for the files; by default the current one")
        .option("--days", options->days,
                fmt::format("How long it is valid; by default {}", authority::certificate_days))
        .json_flag(options->json)
        .action([options, run] { return run(*options); });
}

cli::Command& add_role(cli::Command& command, CertificateOptions& options) {
    return command.required("--role", options.role, one_of(names_of(link::Role{})))
        .option("--host", options.hosts,
                "For a gateway: each host name or IP address by which units reach it");
}

}  // namespace

void add_keys_certificates(cli::Command& root) {
    cli::Command keys = root.group("keys", "Make keys and certificates");
    const std::string name_help = "The unit's id in the line data, or the gateway's name";

    auto made = std::make_shared<CertificateOptions>(CertificateOptions{.name = "Railward authority"});
    keys.subcommand("authority", "Make the railway's certificate authority",
                    "railward keys authority authority/ --name \"Riga freight lines\"")
        .required("folder", made->folder, "Where its certificate and key go")
        .option("--name", made->name, "The railway's name")
        .option("--days", made->days,
                fmt::format("How long it is valid; by default {}", authority::authority_days))
        .json_flag(made->json)
        .action([made] { return make_authority(*made); });

    auto options = std::make_shared<CertificateOptions>();
    keys.subcommand("request", "On a unit: make its key for the link, and a request for its certificate",
                    "railward keys request M62-1093 -o M62-1093/")
        .required("name", options->name, name_help)
        .option("-o,--output", options->folder, "The folder for the files; by default the current one")
        .json_flag(options->json)
        .action([options] { return make_request(*options); });

    add_signing(
        add_role(keys.subcommand(
                         "enrol", "Issue a certificate for a unit's signing request",
                         "railward keys enrol M62-1093.csr --role train --authority authority/ -o M62-1093/")
                     .required("request", options->request, "From `railward keys request` or `openssl req`")
                     .option("--name", options->name, name_help + "; by default the request's"),
                 *options),
        options, enrol);

    add_signing(
        add_role(
            keys.subcommand("issue", "Make both the key and the certificate of a unit or gateway",
                            "railward keys issue M62-1093 --role train --authority authority/ -o M62-1093/")
                .required("name", options->name, name_help),
            *options),
        options, issue_certificate);

    add_signing(
        keys.subcommand("renew", "Issue a new certificate for the same key",
                        "railward keys renew M62-1093 --authority authority/ -o M62-1093/")
            .required("which", options->name, "Its holder's name, its serial or its file; or `authority`"),
        options, renew);

    add_keys_register(keys);
}

}  // namespace railward::commands
