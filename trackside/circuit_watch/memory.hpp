#pragma once

#include <filesystem>
#include <optional>

#include "common/criteria/records.hpp"
#include "trackside/circuit/monitor.hpp"

namespace railward::circuit {

/// What one circuit keeps over a restart, in two files. Each call waits for the disk.
class Memory {
public:
    Memory(const std::filesystem::path& folder, const Section& section);

    /// The defaults, if no update was ever taken. Refuses a damaged file: to start without it would let an
    /// old update be played again.
    InForce criteria() const;
    /// None if there is none for this tuning. A damaged one is logged, and learned again.
    std::optional<Reference> reference() const;

    /// Each throws an `InputError` if the disk fails.
    void keep(ByteView update) const;
    void keep(const Reference& reference) const;

private:
    std::filesystem::path criteria_file_;
    std::filesystem::path reference_file_;
    Tuning tuning_;
};

/// `update` must be well-formed.
InForce in_force_by(ByteView update);

}  // namespace railward::circuit
