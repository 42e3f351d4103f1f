#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "locomotive/recorder/journal.hpp"
#include "locomotive/unit/locomotive_unit.hpp"

namespace railward::recorder {

enum class Pace : std::uint8_t {
    live,       ///< never waits and never throws: what the disk cannot take is counted as lost
    simulated,  ///< waits for the disk, and loses nothing
};

/// What it takes to sign a trip, and to replay it.
struct Provenance {
    const crypto::Signer* signer = nullptr;  ///< must outlive the recorder
    PublicKey key{};
    telegram::Epoch epoch{};
    locomotive::UnitSettings settings;
};

struct Trip {
    std::string unit;
    std::int64_t started_ms = 0;  ///< UTC at the first cycle, since 1970
    Pace pace = Pace::live;
    std::string driver{};
    /// Without it the log is unsigned and holds no inputs. With it, each `Cycle` must have its `exchange`.
    std::optional<Provenance> provenance{};
};

/// Writes one trip log from a thread of its own.
class Recorder {
public:
    /// The line must outlive the recorder. Live, `file` must be new. A simulation replaces the log of an
    /// earlier one when `finish` succeeds; it refuses any other file there, and a failing disk, with an
    /// `InputError`.
    Recorder(const std::filesystem::path& file, const Trip& trip, const Line& line);
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;
    /// Without `finish`, a live log is left as cut off, and a simulated one is thrown away.
    ~Recorder();

    /// Call it each cycle. Returns the cycle's events, as a `Journal` does.
    std::vector<Event> record(const Cycle& cycle);

    /// The disk refuses records or has fallen behind. It clears when the disk has caught up.
    bool fault() const;

    /// Stores what still waits, and marks the trip as ended in order. Throws an `InputError` if that fails.
    void finish();

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace railward::recorder
