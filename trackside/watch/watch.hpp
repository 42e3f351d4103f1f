#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "common/io/modbus_client.hpp"
#include "common/records/record.hpp"
#include "trackside/unit/trackside_unit.hpp"

namespace railward::trackside {

/// The unit that a watch is part of. The line lives until the watch ends, or is told to follow another.
struct Site {
    const Line& line;
    UnitIndex unit{};
    /// It exists. A watch keeps here, under a name of its own, what must survive a restart.
    std::filesystem::path records_folder{};
    io::ModbusSettings io{};
};

struct Scan {
    Instant now;                                 ///< when the reading of the contacts began
    std::int64_t utc_ms = 0;                     ///< the same moment, for records only: it may step
    const Contacts& contacts;                    ///< empty when they could not be read
    std::span<const std::uint16_t> registers{};  ///< the input registers by address, likewise
};

struct Report {
    Findings findings{};                     ///< for the trains; stated anew in each scan
    std::vector<records::Record> records{};  ///< for the archive. The unit logs the alarms among them
};

/// One thing that a trackside unit monitors: an interlocking, a lever frame, a crossing or a track circuit.
/// It is called on the thread that reads the contacts, so it must never wait for a disk or a socket.
class Watch {
public:
    virtual ~Watch() = default;

    /// Those of the I/O module that it needs. It may share them with a signal or another watch.
    virtual std::vector<Input> inputs() const = 0;
    /// Likewise its input registers, such as axle counts.
    virtual std::vector<Input> registers() const { return {}; }
    /// The signals, points and crossings whose state comes from this watch.
    virtual Charge charge() const { return {}; }

    /// About every 10 ms; but while the I/O module hangs, as seldom as its time-out.
    virtual void scan(const Scan& scan, Report& report) = 0;
    /// Is shown each message from the gateway, which is not to be trusted.
    virtual void receive(ByteView /*message*/) {}
    /// Once, after the last scan of an orderly stop, for the records that it still holds.
    virtual void finish(std::int64_t /*utc_ms*/, Report& /*report*/) {}

    /// Refuses a revision of the line that it could not have been made with. It is called on another thread
    /// than `scan`, and so may read only what never changes.
    virtual void check_fit(const Site& /*next*/) const {}
    /// The unit now works from that revision. The watch's indexes stay those of the line that it was made
    /// with.
    virtual void follow(const Line& /*next*/) {}
};

/// Makes a watch from the whole of its own JSON file. Refuses what does not fit the site.
using MakeWatch = std::unique_ptr<Watch>(const json::Field& file, const Site& site);

/// The signal, point or crossing that `id` names. Each refuses one that the site's unit does not report.
SignalIndex own_signal(const Site& site, const json::Field& id);
PointIndex own_point(const Site& site, const json::Field& id);
CrossingIndex own_crossing(const Site& site, const json::Field& id);

}  // namespace railward::trackside
