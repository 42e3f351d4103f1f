#include <memory>

#include "common/base/error.hpp"
#include "common/json/value.hpp"
#include "tools/authority/authority.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

using Path = std::filesystem::path;

int checked_days(std::uint64_t days) {
    return static_cast<int>(cli::in_range("--days", static_cast<double>(days), 1, 36'500));
}

struct AuthorityOptions {
    Path folder;
    std::string name = "Railward authority";
    std::uint64_t days = authority::authority_days;
    bool json = false;
};

cli::Exit make_authority(const AuthorityOptions& options) {
    const Path certificate = authority::create(options.folder, options.name, checked_days(options.days));
    const Path key = Path{certificate}.replace_extension("key");
    if (options.json) {
        fmt::print("{}\n", json::Value::object()
                               .set("certificate", certificate.string())
                               .set("key", key.string())
                               .compact());
    } else {
        fmt::print("Certificate: {}\nKey:         {}\n", certificate.string(), key.string());
        fmt::print("Whoever holds the key can admit units to the link, so keep it off the units.\n");
    }
    return cli::Exit::done;
}

struct IssueOptions {
    std::string name;
    Path authority;
    std::string role;
    std::vector<std::string> hosts;
    Path folder = ".";
    std::uint64_t days = authority::certificate_days;
    bool json = false;
};

cli::Exit issue_certificate(const IssueOptions& options) {
    const auto role = from_name<link::Role>(options.role);
    if (!role) {
        refuse("--role is \"{}\", but must be {}", options.role, one_of(names_of(link::Role{})));
    }
    const link::Credentials files =
        authority::issue(options.authority,
                         {{options.name, *role}, options.hosts, checked_days(options.days)}, options.folder);
    if (options.json) {
        fmt::print("{}\n", json::Value::object()
                               .set("authority", files.authority.string())
                               .set("certificate", files.certificate.string())
                               .set("key", files.key.string())
                               .compact());
    } else {
        fmt::print("Copy these to {} {}. They are valid for {} days.\n", options.role, options.name,
                   options.days);
        fmt::print("Authority:   {}\nCertificate: {}\nKey:         {}\n", files.authority.string(),
                   files.certificate.string(), files.key.string());
    }
    return cli::Exit::done;
}

}  // namespace

void add_keys_certificates(cli::Command& root) {
    cli::Command keys = root.group("keys", "Make keys and certificates");

    auto made = std::make_shared<AuthorityOptions>();
    keys.subcommand("authority", "Make the railway's certificate authority",
                    "railward keys authority authority/ --name \"Riga freight lines\"")
        .required("folder", made->folder, "Where its certificate and key go")
        .option("--name", made->name, "The railway's name")
        .option("--days", made->days, "How long it is valid")
        .json_flag(made->json)
        .action([made] { return make_authority(*made); });

    auto issued = std::make_shared<IssueOptions>();
    keys.subcommand("issue", "Issue the certificate that admits a unit or gateway to the link",
                    "railward keys issue M62-1093 --role train --authority authority/ -o M62-1093/")
        .required("name", issued->name, "The unit's id in the line data, or the gateway's name")
        .required("--role", issued->role, one_of(names_of(link::Role{})))
        .required("--authority", issued->authority, "The authority's folder")
        .option("--host", issued->hosts,
                "For a gateway: each host name or IP address by which units reach it")
        .option("-o,--output", issued->folder, "The folder for the files; by default the current one")
        .option("--days", issued->days, "How long it is valid")
        .json_flag(issued->json)
        .action([issued] { return issue_certificate(*issued); });
}

}  // namespace railward::commands
