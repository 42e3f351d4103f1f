#include "common/release/release.hpp"

#include <algorithm>

#include "common/base/durable.hpp"
#include "common/base/error.hpp"
#include "common/line_file/line_file.hpp"
#include "common/packing/packing.hpp"
#include "common/telegram/wire.hpp"

namespace railward::release {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

/// No telegram begins so, and thus no signature of one can pass for a release's.
constexpr std::array<std::uint8_t, 4> mark{'R', 'W', 'L', 'R'};
constexpr std::uint8_t format_version = 1;

void append(WireWriter& out, ByteView bytes) {
    out.bytes().insert(out.bytes().end(), bytes.begin(), bytes.end());
}

template <class Array>
Array read_array(WireReader& in) {
    Array bytes{};
    std::ranges::generate(bytes, [&] { return in.byte(); });
    return bytes;
}

Bytes seal(const Heading& heading, const crypto::Signer& signer) {
    WireWriter out;
    append(out, mark);
    out.byte(format_version);
    out.text(heading.line);
    out.number(heading.revision);
    out.byte(heading.is_held ? 1 : 0);
    out.number(heading.text_size);
    out.number(heading.packed_size);
    append(out, heading.digest);
    append(out, heading.signer);
    append(out, signer.sign(out.bytes()));
    return std::move(out.bytes());
}

}  // namespace

Lineage lineage_of(const std::string& line, const PublicKey& owner) {
    WireWriter out;
    append(out, owner);
    out.text(line);
    const crypto::Digest digest = crypto::sha256(out.bytes());
    return Lineage{WireReader{digest}.fixed()};
}

Release sign(const Line& line, const crypto::SigningKey& key, bool is_held) {
    const LineData& data = line.data();
    if (!data.owner) {
        refuse(
            "the line has no owner, so no unit would take a revision after it; name one with `railward line "
            "own`");
    }
    if (data.name.size() > longest_name) {
        refuse("the line's name is longer than {} bytes; shorten it", longest_name);
    }
    const std::string text = line_to_text(line);
    Bytes packed = text.size() <= largest_text ? packing::pack(Bytes{text.begin(), text.end()}) : Bytes{};
    if (packed.empty() || packed.size() > largest_packed) {
        refuse("the line is over the limit for a release, {} MiB or {} MiB compressed; install it by hand",
               largest_text / mebibyte, largest_packed / mebibyte);
    }
    Heading heading{data.name,     data.revision,          is_held,         text.size(),
                    packed.size(), crypto::sha256(packed), key.public_key()};
    heading.bytes = seal(heading, key);
    return {std::move(heading), std::move(packed)};
}

Heading read_heading(ByteView bytes, const std::string& origin) {
    WireReader in{bytes};
    if (read_array<std::array<std::uint8_t, mark.size()>>(in) != mark) {
        refuse("{}: is not a release of line data; make one with `railward line sign`", origin);
    }
    if (const unsigned version = in.byte(); version > format_version) {
        refuse("{}: has format version {}, but this Railward reads up to {}; upgrade Railward", origin,
               version, format_version);
    }
    Heading heading{std::string{in.text(longest_name)},
                    static_cast<std::uint32_t>(in.number(UINT32_MAX)),
                    in.byte(1) == 1,
                    in.number(largest_text),
                    in.number(largest_packed),
                    read_array<crypto::Digest>(in),
                    read_array<PublicKey>(in)};
    const ByteView vouched = bytes.first(bytes.size() - in.rest().size());
    const auto signature = read_array<crypto::Signature>(in);
    if (!in.is_sound() || !crypto::Ed25519Verifier{}.verify(heading.signer, vouched, signature)) {
        refuse("{}: its signature is bad, so it has been damaged or altered; copy or sign it again", origin);
    }
    heading.bytes.assign(bytes.begin(), bytes.end() - std::ssize(in.rest()));
    return heading;
}

void check_succession(const Heading& heading, const LineData& in_force, const std::string& origin) {
    if (heading.line != in_force.name) {
        refuse(R"({}: is for the line "{:.80}", not "{:.80}"; a line keeps its name)", origin, heading.line,
               in_force.name);
    }
    if (!in_force.owner) {
        refuse("{}: cannot follow revision {}, which has no owner; install the line file by hand", origin,
               in_force.revision);
    }
    if (heading.signer != in_force.owner) {
        refuse("{}: is not signed by the owner of revision {}; sign it with the key {}", origin,
               in_force.revision, key_to_hex(*in_force.owner));
    }
    if (heading.revision <= in_force.revision) {
        refuse(
            "{}: revision {} is not newer than revision {}; to go back, publish the old data as a new "
            "revision",
            origin, heading.revision, in_force.revision);
    }
}

Line open(const Release& release, const std::string& origin) {
    const auto& [heading, packed] = release;
    if (crypto::sha256(packed) != heading.digest) {
        refuse(
            "{}: its content is not what was signed, so it is cut short, damaged or altered; copy it again",
            origin);
    }
    const std::optional<Bytes> text = packing::unpack(packed, heading.text_size);
    if (!text) {
        refuse("{}: cannot be unpacked; sign it again", origin);
    }
    Line line = line_from_text(std::string{text->begin(), text->end()}, origin);
    if (line.data().name != heading.line || line.data().revision != heading.revision || !line.data().owner) {
        refuse("{}: holds another line than its heading names, or one without an owner; sign it again",
               origin);
    }
    return line;
}

Release read_release(const std::filesystem::path& file) {
    const std::string content = read_file(file, longest_heading + largest_packed);
    Bytes bytes{content.begin(), content.end()};
    Heading heading = read_heading(bytes, file.string());
    bytes.erase(bytes.begin(), bytes.begin() + std::ssize(heading.bytes));
    return {std::move(heading), std::move(bytes)};
}

void write_release(const std::filesystem::path& file, const Release& release) {
    std::string content{release.heading.bytes.begin(), release.heading.bytes.end()};
    write_durably(file, content.append(release.packed.begin(), release.packed.end()));
}

}  // namespace railward::release
