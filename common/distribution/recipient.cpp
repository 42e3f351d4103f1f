#include "common/distribution/recipient.hpp"

#include <utility>

#include "common/base/error.hpp"
#include "common/log/log.hpp"

namespace railward::distribution {
namespace {

/// A new connection is busy with challenges and the first aspects.
constexpr Seconds quiet_after_connecting = 3_s;
/// So that a faulty gateway's offers can fill neither the processor nor the log.
constexpr Seconds between_offers = 1_s;
/// The cause may have been the disk's or the radio's.
constexpr Seconds after_refusal = 300_s;

constexpr const char* origin = "the gateway's release";

}  // namespace

Recipient::Recipient(const release::LineStore& store, const Line& in_use, trust::RevocationWatch& revocations,
                     Terms terms, std::size_t longest_message)
    : store_(&store),
      in_use_(&in_use.data()),
      revocations_(&revocations),
      check_fit_(std::move(terms.check_fit)),
      unfit_(store.unfit()),
      pace_(terms.manners, longest_message),
      standing_{.in_use = in_use_->revision} {
    if (in_use_->owner) {
        standing_.lineage = static_cast<std::uint64_t>(release::lineage_of(in_use_->name, *in_use_->owner));
    }
}

void Recipient::connected(Instant now) {
    quiet_until_ = now + quiet_after_connecting;
    pace_.start_over(*quiet_until_);
    told_.reset();
    unread_.reset();
    has_offer_ = false;
}

void Recipient::receive(Instant now, ByteView message) {
    if (std::optional<Offer> offer = decode_offer(message)) {
        unread_ = std::move(offer);
        return;
    }
    const std::optional<Piece> piece = decode_piece(message);
    if (piece && list_ && list_->add(*piece)) {
        pace_.answered(now, piece->bytes.size());
        conclude_list();
    } else if (piece && release_ && release_->add(*piece)) {
        pace_.answered(now, piece->bytes.size());
        or_refuse(now, &Recipient::conclude_release);
    }
}

std::optional<Bytes> Recipient::step(Instant now) {
    if (!quiet_until_ || now < *quiet_until_) {
        return std::nullopt;
    }
    if (unread_ && now >= next_reading_) {
        next_reading_ = now + between_offers;
        Offer offer = *std::exchange(unread_, std::nullopt);
        has_offer_ = true;
        consider_list(offer);
        if (offer.heading != offered_) {
            offered_ = std::move(offer.heading);
            try_again_ = now;
        }
    }
    if (try_again_ && now >= *try_again_) {
        try_again_.reset();
        or_refuse(now, &Recipient::begin_release);
    }
    standing_.list = revocations_->list().number;
    if (std::exchange(told_, standing_) != standing_) {
        return encode(standing_);
    }
    if (const std::optional<Download>& first = list_ ? list_ : release_; due() && now >= *due()) {
        return encode(first->next(pace_.ask(now)));
    }
    return std::nullopt;
}

std::optional<Instant> Recipient::due() const {
    return has_offer_ && (list_ || release_) ? std::optional{pace_.due()} : std::nullopt;
}

void Recipient::consider_list(const Offer& offer) {
    const Document document{Document::Kind::revocation_list, offer.list};
    if (offer.list <= revocations_->list().number) {
        list_.reset();
    } else if (!list_ || list_->document() != document) {
        list_.emplace(document, offer.list_size);
    }
}

void Recipient::conclude_list() {
    if (!list_->is_whole()) {
        return;
    }
    try {
        revocations_->offer(std::exchange(list_, std::nullopt)->bytes(), "the gateway's revocation list");
    } catch (const InputError& error) {
        log::error("{}", error.what());
    }
}

void Recipient::or_refuse(Instant now, void (Recipient::*work)()) {
    try {
        (this->*work)();
    } catch (const InputError& error) {
        release_.reset();
        standing_.refused = heading_.revision;
        try_again_ = now + after_refusal;
        if (std::exchange(last_refusal_, error.what()) != error.what()) {
            log::error("line data is refused: {}", error.what());
        }
    }
}

void Recipient::begin_release() {
    release_.reset();
    heading_ = {};
    standing_.held = standing_.refused = 0;
    if (offered_.empty()) {
        return;
    }
    heading_ = release::read_heading(offered_, origin);
    release::check_succession(heading_, *in_use_, origin);
    if (waiting_ && (heading_.revision <= waiting_->revision || heading_.signer != waiting_->owner)) {
        refuse("{}: cannot follow revision {}, which waits to be taken up", origin, waiting_->revision);
    }
    if (heading_.revision == unfit_) {
        refuse("{}: the unit could not start with revision {}; mend its settings, and restart it", origin,
               *unfit_);
    }
    release_.emplace(Document{Document::Kind::release, id_of(heading_.digest)}, heading_.packed_size,
                     store_->folder());
    conclude_release();
}

void Recipient::conclude_release() {
    if (!release_->is_whole()) {
        return;
    }
    const release::Release whole{heading_, release_->bytes()};
    if (crypto::sha256(whole.packed) != heading_.digest) {
        release_->forget();
    }
    const Line line = release::open(whole, origin);
    check_fit_(line);
    if (heading_.is_held) {
        log::info("revision {} of the line data is ready, and held by its owner", heading_.revision);
        standing_.held = heading_.revision;
    } else {
        store_->keep_waiting(whole);
        release_->forget();
        log::info("revision {} of the line data waits to be taken up", heading_.revision);
        standing_.waiting = heading_.revision;
        waiting_ = {heading_.revision, telegram::fingerprint(line), line.data().units, *line.data().owner};
    }
    release_.reset();
}

}  // namespace railward::distribution
