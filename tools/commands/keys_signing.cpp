#include <fmt/core.h>

#include <memory>

#include "common/crypto/ed25519.hpp"
#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"
#include "tools/commands/commands.hpp"

namespace railward::commands {
namespace {

struct KeyOptions {
    std::filesystem::path file;
    bool json = false;
};

cli::Exit show_key(const KeyOptions& options) {
    const std::string public_key = key_to_hex(crypto::SigningKey::read(options.file).public_key());
    if (options.json) {
        fmt::print(
            "{}\n",
            json::Value::object().set("file", options.file.string()).set("public_key", public_key).compact());
    } else {
        fmt::print("Private key, to stay on the unit: {}\nPublic key, for the units table:  {}\n",
                   options.file.string(), public_key);
    }
    return cli::Exit::done;
}

}  // namespace

void add_keys_signing(cli::Command& root) {
    cli::Command keys = root.group("keys", "Make keys and certificates");
    auto options = std::make_shared<KeyOptions>();
    keys.subcommand("new", "Make the key with which a unit signs its telegrams",
                    "railward keys new box-1.key")
        .required("file", options->file, "The private key's file, which must not exist yet")
        .json_flag(options->json)
        .action([options] {
            crypto::SigningKey::generate().write(options->file);
            return show_key(*options);
        });
    keys.subcommand("show", "Print the public half of a signing key", "railward keys show box-1.key")
        .required("file", options->file, "The private key's file")
        .json_flag(options->json)
        .action([options] { return show_key(*options); });
}

}  // namespace railward::commands
