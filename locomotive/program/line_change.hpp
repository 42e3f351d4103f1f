#pragma once

#include <map>
#include <string>

#include "common/distribution/recipient.hpp"
#include "locomotive/unit/exchange.hpp"

namespace railward::locomotive {

/// What a unit keeps when it starts anew with another revision of the line data.
struct Handover {
    TrainData train;
    std::string driver;
    std::vector<Bytes> orders{};  ///< each dispatcher's newest telegrams, as signed

    /// So that no order is out of force while the unit connects again.
    void repeat_orders(Instant now, const Line& line, LocomotiveUnit& unit, Exchange& exchange) const;
};

/// Decides when a locomotive may start anew to take up a revision: only when it would forget nothing that
/// restricts the train.
class LineChange {
public:
    /// So that a reverser on its way through neutral does not count.
    static constexpr Seconds rest = 3_s;

    /// The line and the verifier must outlive it.
    LineChange(const Line& line, const crypto::Verifier& verifier);

    /// Offer it each message from the gateway.
    void hear(ByteView message, const distribution::Waiting* waiting);
    /// Call it after each cycle.
    void observe(Instant now, const supervision::Status& status, const position::Estimate& estimate,
                 const std::optional<supervision::CabContacts>& contacts);

    bool is_due(const distribution::Waiting* waiting) const;
    std::vector<Bytes> orders() const;

private:
    struct Heard {
        telegram::Fingerprint line{};
        std::uint32_t serial = 0;
        bool has_orders = false;
        Bytes message{};
    };
    struct Desk {
        Heard present;
        Heard next;
    };

    const Line* line_;
    const crypto::Verifier* verifier_;
    std::optional<telegram::Fingerprint> fingerprint_;  ///< none for a line that has no owner
    std::map<std::string, Desk> desks_;
    std::optional<Instant> at_rest_since_;
    bool has_rested_ = false;
};

}  // namespace railward::locomotive
