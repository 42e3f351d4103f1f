#include <memory>

#include "common/base/error.hpp"
#include "common/json/value.hpp"
#include "common/line_file/line_file.hpp"
#include "common/release/release.hpp"
#include "tools/commands/commands.hpp"
#include "tools/commands/outputs.hpp"

namespace railward::commands {
namespace {

using Path = std::filesystem::path;
using json::Value;

struct SignOptions {
    Path file;
    std::string owner;
    Path key;
    Path after;
    Path output;
    bool hold = false;
    bool json = false;
};

/// The public key itself, or the file of its private half.
PublicKey owner_in(const std::string& text) {
    if (const std::optional<PublicKey> key = key_from_hex(text)) {
        return *key;
    }
    if (!std::filesystem::exists(text)) {
        refuse(
            "--owner is \"{:.80}\", but must be a public key of 64 hexadecimal digits, or a key file from "
            "`railward keys new`",
            text);
    }
    return crypto::SigningKey::read(text).public_key();
}

cli::Exit own(const SignOptions& options) {
    LineData data = read_line_file(options.file).data();
    if (const PublicKey owner = owner_in(options.owner); data.owner != owner) {
        if (data.revision == UINT32_MAX) {
            refuse("{}: has the highest revision that there can be; import it with another name",
                   options.file.string());
        }
        data.owner = owner;
        ++data.revision;
        write_line_file(options.file, Line{data});
    }
    const std::string owner = key_to_hex(*data.owner);
    fmt::print("{}\n", options.json
                           ? Value::object().set("revision", data.revision).set("owner", owner).compact()
                           : fmt::format("{} is revision {}. The next must be signed by {}.",
                                         options.file.string(), data.revision, owner));
    return cli::Exit::done;
}

/// From a line file or a release.
LineData predecessor_in(const Path& file) {
    return (file.extension() == ".release" ? release::open(release::read_release(file), file.string())
                                           : read_line_file(file))
        .data();
}

void print_release(const SignOptions& options, const Path& file, const release::Heading& heading,
                   const Line& line) {
    const std::string signer = key_to_hex(heading.signer);
    const std::string owner = key_to_hex(line.data().owner.value());
    const std::size_t size = heading.bytes.size() + heading.packed_size;
    if (options.json) {
        fmt::print("{}\n", Value::object()
                               .set("file", file.string())
                               .set("name", heading.line)
                               .set("revision", heading.revision)
                               .set("held", heading.is_held)
                               .set("signer", signer)
                               .set("owner", owner)
                               .set("bytes", size)
                               .set("fault", Value{})
                               .compact());
        return;
    }
    fmt::print("{}: {}, revision {}, {} bytes\nSigned by:  {}\nNext owner: {}\n{}\n", file.string(),
               heading.line, heading.revision, size, signer, signer == owner ? "the same" : owner,
               heading.is_held
                   ? "It is held: units fetch and check it, and go on with the revision that they have."
                   : "Units take it up once a gateway has it. Until a train has done so too, it sees Stop.");
}

/// Two lines must not go by one revision. One that is only held may still be corrected.
void refuse_to_republish(const Path& file, const release::Heading& next) {
    if (!exists(file)) {
        return;
    }
    const release::Heading there = release::read_release(file).heading;
    if (!there.is_held && (there.digest != next.digest || next.is_held)) {
        refuse(
            "{}: holds revision {}, which units may be using; give this a new revision and a file of its own",
            file.string(), there.revision);
    }
}

cli::Exit sign(const SignOptions& options) {
    refuse_to_overwrite(options.output, {options.file, options.key});
    if (options.output.extension() != ".release") {
        refuse("{}: a gateway hands out only files that end in .release; name it so",
               options.output.string());
    }
    const Line line = read_line_file(options.file);
    if (!line.data().owner) {
        refuse("{}: has no owner; name one with `railward line own`", options.file.string());
    }
    const release::Release made = release::sign(line, crypto::SigningKey::read(options.key), options.hold);
    if (!options.after.empty()) {
        release::check_succession(made.heading, predecessor_in(options.after), options.file.string());
    } else if (made.heading.signer != line.data().owner) {
        refuse(
            "{}: is not the key of the line's owner; to hand the line over, name the revision in force with "
            "--after",
            options.key.string());
    }
    refuse_to_republish(options.output, made.heading);
    release::write_release(options.output, made);
    print_release(options, options.output, made.heading, line);
    return cli::Exit::done;
}

cli::Exit verify(const SignOptions& options) {
    if (options.after.empty() && options.owner.empty()) {
        refuse("anyone can sign a release; say whose it must be with --after or --owner");
    }
    const std::optional<LineData> before =
        options.after.empty() ? std::nullopt : std::optional{predecessor_in(options.after)};
    const std::optional<PublicKey> owner =
        options.owner.empty() ? std::nullopt : std::optional{owner_in(options.owner)};
    const std::string origin = options.file.string();
    // A file that cannot be read is bad input. Whatever is wrong with its content is the check's finding.
    read_file(options.file, release::longest_heading + release::largest_packed);
    try {
        const release::Release read = release::read_release(options.file);
        if (owner && read.heading.signer != owner) {
            refuse("{}: is signed by {}, not by that owner", origin, key_to_hex(read.heading.signer));
        }
        if (before) {
            release::check_succession(read.heading, *before, origin);
        }
        print_release(options, options.file, read.heading, release::open(read, origin));
        return cli::Exit::done;
    } catch (const InputError& fault) {
        fmt::print("{}\n", options.json
                               ? Value::object().set("file", origin).set("fault", fault.what()).compact()
                               : fault.what());
        return cli::Exit::fault_found;
    }
}

}  // namespace

void add_line_sign(cli::Command& root) {
    cli::Command line = root.group("line", "Make and inspect line files");
    auto options = std::make_shared<SignOptions>();
    const std::string owner_help = "The owner's public key, or its key file";
    const std::string after_help =
        "The line file or release that is in force, which this must be fit to follow";

    line.subcommand("own", "Name the owner who must sign a line's next revision",
                    "railward line own line.json --owner owner.key")
        .required("line", options->file, "The line file, which becomes a new revision")
        .required("--owner", options->owner, owner_help)
        .json_flag(options->json)
        .action([options] { return own(*options); });

    line.subcommand("sign", "Make a release, which gateways hand to the units",
                    "railward line sign line.json --key owner.key --hold -o releases/8.release")
        .required("line", options->file, "The line file")
        .required("--key", options->key, "The owner's key file")
        .required("-o,--output", options->output, "The release, NAME.release")
        .option("--after", options->after, after_help)
        .flag("--hold", options->hold, "Have units fetch and check it, but not yet take it up")
        .json_flag(options->json)
        .action([options] { return sign(*options); });

    line.subcommand("verify", "Check a release's signature and content",
                    "railward line verify releases/8.release --after line-7.json")
        .required("release", options->file, "The release")
        .option("--after", options->after, after_help)
        .option("--owner", options->owner, owner_help)
        .json_flag(options->json)
        .action([options] { return verify(*options); });
}

}  // namespace railward::commands
