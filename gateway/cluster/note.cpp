#include "gateway/cluster/note.hpp"

#include <algorithm>

#include "common/telegram/messages.hpp"
#include "common/telegram/wire.hpp"

namespace railward::cluster {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

constexpr std::uint8_t version = 1;
/// In bytes. A certificate's name has up to 64 characters.
constexpr std::size_t longest_name = 256;

}  // namespace

Bytes encode(const Note& note) {
    WireWriter out;
    out.byte(version);
    out.byte(static_cast<std::uint8_t>(note.kind));
    out.text(note.gateway);
    out.text(note.unit);
    out.byte(static_cast<std::uint8_t>(note.role));
    out.text(note.serial);
    out.number(note.number);
    out.bytes().insert(out.bytes().end(), note.payload.begin(), note.payload.end());
    return std::move(out.bytes());
}

std::optional<Note> decode_note(ByteView bytes) {
    WireReader in{bytes};
    in.require(in.byte() == version);
    const Note note{Note::Kind{in.byte(static_cast<std::uint8_t>(Note::Kind::part))},
                    in.text(longest_name),
                    in.text(longest_name),
                    link::Role{in.byte(static_cast<std::uint8_t>(link::Role::dispatcher))},
                    in.text(longest_name),
                    in.number(),
                    in.rest()};
    return in.is_sound() && !note.gateway.empty() ? std::optional{note} : std::nullopt;
}

Bytes encode(const std::vector<gateway::Change>& changes) {
    WireWriter out;
    out.number(changes.size());
    for (const auto& [bytes, received_ms] : changes) {
        out.signed_number(received_ms);
        out.text({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    }
    return std::move(out.bytes());
}

std::optional<std::vector<gateway::Change>> decode_changes(ByteView payload) {
    WireReader in{payload};
    std::vector<gateway::Change> changes;
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        const std::int64_t received_ms = in.signed_number(INT64_MAX);
        const std::string_view bytes = in.text(telegram::largest_message);
        changes.push_back({{bytes.begin(), bytes.end()}, received_ms});
    }
    return in.is_finished() ? std::optional{std::move(changes)} : std::nullopt;
}

Bytes encode(const std::vector<Listed>& catalogue) {
    WireWriter out;
    out.number(catalogue.size());
    for (const auto& [digest, size] : catalogue) {
        out.bytes().insert(out.bytes().end(), digest.begin(), digest.end());
        out.number(size);
    }
    return std::move(out.bytes());
}

std::optional<std::vector<Listed>> decode_catalogue(ByteView payload) {
    WireReader in{payload};
    std::vector<Listed> catalogue;
    for (std::size_t left = in.count(); left > 0 && in.is_sound(); --left) {
        Listed& release = catalogue.emplace_back();
        std::ranges::generate(release.digest, [&] { return in.byte(); });
        release.size = in.number(largest_release);
    }
    return in.is_finished() ? std::optional{std::move(catalogue)} : std::nullopt;
}

}  // namespace railward::cluster
