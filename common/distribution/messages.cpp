#include "common/distribution/messages.hpp"

#include "common/release/release.hpp"
#include "common/telegram/wire.hpp"
#include "common/trust/revocations.hpp"

namespace railward::distribution {
namespace {

using telegram::WireReader;
using telegram::WireWriter;

constexpr std::uint8_t mark = 'R';
constexpr std::uint8_t format_version = 1;
enum class Kind : std::uint8_t { enquiry = 9, offer, fetch, piece };

/// The sender's name is empty: the certificates say who is at each end.
WireWriter start(Kind kind) {
    WireWriter out;
    out.bytes().assign({mark, format_version, static_cast<std::uint8_t>(kind), 0});
    return out;
}

WireReader open(ByteView message, Kind kind) {
    WireReader in{message};
    in.require(in.byte() == mark && in.byte() == format_version && Kind{in.byte()} == kind && in.byte() == 0);
    return in;
}

WireWriter start(Kind kind, Document document, std::size_t offset) {
    WireWriter out = start(kind);
    out.byte(static_cast<std::uint8_t>(document.kind));
    out.fixed(document.id);
    out.number(offset);
    return out;
}

Bytes end_with(WireWriter& out, ByteView rest) {
    out.bytes().insert(out.bytes().end(), rest.begin(), rest.end());
    return std::move(out.bytes());
}

Document read_document(WireReader& in) {
    return {Document::Kind{in.byte(static_cast<std::uint8_t>(Document::Kind::release))}, in.fixed()};
}

std::uint32_t read_revision(WireReader& in) {
    return static_cast<std::uint32_t>(in.number(UINT32_MAX));
}

}  // namespace

std::uint64_t id_of(ByteView digest) {
    return WireReader{digest}.fixed();
}

Bytes encode(const Enquiry& enquiry) {
    WireWriter out = start(Kind::enquiry);
    out.number(enquiry.list);
    out.fixed(enquiry.lineage);
    for (const std::uint32_t revision : {enquiry.in_use, enquiry.held, enquiry.waiting, enquiry.refused}) {
        out.number(revision);
    }
    return std::move(out.bytes());
}

Bytes encode(const Offer& offer) {
    WireWriter out = start(Kind::offer);
    out.number(offer.list);
    out.number(offer.list_size);
    return end_with(out, offer.heading);
}

Bytes encode(const Fetch& fetch) {
    WireWriter out = start(Kind::fetch, fetch.of, fetch.offset);
    out.number(fetch.size);
    return std::move(out.bytes());
}

Bytes encode(const Piece& piece) {
    WireWriter out = start(Kind::piece, piece.of, piece.offset);
    return end_with(out, piece.bytes);
}

bool is_distribution(ByteView message) {
    return message.size() > 2 && message[0] == mark && message[1] == format_version &&
           Kind{message[2]} >= Kind::enquiry && Kind{message[2]} <= Kind::piece;
}

std::optional<Enquiry> decode_enquiry(ByteView message) {
    WireReader in = open(message, Kind::enquiry);
    const Enquiry enquiry{in.number(),       in.fixed(),        read_revision(in),
                          read_revision(in), read_revision(in), read_revision(in)};
    return in.is_finished() ? std::optional{enquiry} : std::nullopt;
}

std::optional<Offer> decode_offer(ByteView message) {
    WireReader in = open(message, Kind::offer);
    Offer offer{in.number(), in.number(trust::largest_revocation_list)};
    in.require(in.rest().size() <= release::longest_heading && (offer.list == 0) == (offer.list_size == 0));
    offer.heading.assign(in.rest().begin(), in.rest().end());
    return in.is_sound() ? std::optional{std::move(offer)} : std::nullopt;
}

std::optional<Fetch> decode_fetch(ByteView message) {
    WireReader in = open(message, Kind::fetch);
    const Fetch fetch{read_document(in), in.number(release::largest_packed), in.number(largest_piece)};
    return in.is_finished() && fetch.size > 0 ? std::optional{fetch} : std::nullopt;
}

std::optional<Piece> decode_piece(ByteView message) {
    WireReader in = open(message, Kind::piece);
    const Piece piece{read_document(in), in.number(release::largest_packed), in.rest()};
    in.require(!piece.bytes.empty() && piece.bytes.size() <= largest_piece);
    return in.is_sound() ? std::optional{piece} : std::nullopt;
}

}  // namespace railward::distribution
