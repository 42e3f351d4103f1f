#pragma once

#include "common/distribution/download.hpp"
#include "common/release/line_store.hpp"
#include "common/telegram/fingerprint.hpp"
#include "common/trust/revocation_watch.hpp"

namespace railward::distribution {

/// A revision that has passed every check and is on the disk, for the unit's next start.
struct Waiting {
    std::uint32_t revision = 0;
    telegram::Fingerprint fingerprint{};
    std::vector<Unit> units{};
    PublicKey owner{};
};

/// How one unit takes line data.
struct Terms {
    upload::Manners manners = upload::Manners::give_way;
    /// Refuses, with an `InputError`, a line that the unit could not work with.
    std::function<void(const Line&)> check_fit;
};

/// The unit's end of distribution, with no clock, thread or socket. It checks all that it is given.
class Recipient {
public:
    /// The store, the line and the watch must outlive it.
    Recipient(const release::LineStore& store, const Line& in_use, trust::RevocationWatch& revocations,
              Terms terms, std::size_t longest_message);

    void connected(Instant now);
    void receive(Instant now, ByteView message);
    /// The message to send now, if any.
    std::optional<Bytes> step(Instant now);
    /// While it is fetching something, when the next step has work.
    std::optional<Instant> due() const;

    const std::optional<Waiting>& waiting() const { return waiting_; }

private:
    void consider_list(const Offer& offer);
    void conclude_list();
    void begin_release();
    void conclude_release();
    void or_refuse(Instant now, void (Recipient::*work)());

    const release::LineStore* store_;
    const LineData* in_use_;
    trust::RevocationWatch* revocations_;
    std::function<void(const Line&)> check_fit_;
    std::optional<std::uint32_t> unfit_;
    Pace pace_;

    Enquiry standing_;
    std::optional<Enquiry> told_;
    std::optional<Instant> quiet_until_;  ///< none before the first connection
    std::optional<Offer> unread_;
    bool has_offer_ = false;  ///< on this connection, since another gateway may have other things
    Instant next_reading_;

    std::optional<Download> list_;
    Bytes offered_;
    release::Heading heading_;
    std::optional<Download> release_;
    std::optional<Instant> try_again_;
    std::string last_refusal_;
    std::optional<Waiting> waiting_;
};

}  // namespace railward::distribution
