#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/base/bounded.hpp"
#include "common/calendar/timestamp.hpp"
#include "locomotive/sensors/nmea_sentence.hpp"
#include "locomotive/sensors/readings.hpp"

namespace railward::sensors {

/// All that a receiver said about one moment.
struct GnssEpoch {
    Timestamp time;
    std::optional<GnssFix> fix;
};

struct NmeaCounts {
    std::uint64_t sound = 0;
    std::uint64_t bad_checksum = 0;  ///< wrong or missing
    std::uint64_t malformed = 0;
};

/// Turns a receiver's bytes, cut anywhere, into epochs. It holds one sentence and one epoch, whatever it is
/// fed.
///
/// An epoch is given out as soon as it has its RMC and GGA, or every type of sentence that the last few had.
/// Failing that, it is given out when the next one begins.
class NmeaReader {
public:
    static constexpr Date first_of_2000{10957};

    /// A date before `not_before` comes from a week counter that has wrapped, and is moved on by 1,024 weeks.
    explicit NmeaReader(Date not_before = first_of_2000) : not_before_(not_before) {}

    /// The epochs that these bytes complete.
    std::vector<GnssEpoch> feed(std::string_view bytes, Instant arrived);
    /// At the end of a file or a connection: the epoch that was still open.
    std::optional<GnssEpoch> finish();

    const NmeaCounts& counts() const { return counts_; }

private:
    static constexpr std::size_t longest_sentence = 400;
    static constexpr std::size_t type_count = slot(SentenceType::other);
    using Types = std::bitset<type_count>;

    struct OpenEpoch {
        Instant received;
        Seconds time_of_day;
        std::array<Sentence, type_count> sentences{};
        Types types{};
        bool given_out = false;
    };

    std::optional<Sentence> take_byte(char byte, Instant arrived);
    std::optional<Sentence> close_frame();
    void take_sentence(const Sentence& sentence, std::vector<GnssEpoch>& complete);
    bool repeats_a_second(const Sentence& sentence) const;
    void begin_epoch(Seconds time_of_day);
    bool is_complete() const;
    std::optional<GnssEpoch> give_out();
    void note_date(Date told);

    Date not_before_;
    NmeaCounts counts_;

    Bounded<char, longest_sentence> frame_;  ///< from the $ on; empty between sentences
    Instant frame_began_;
    std::optional<Instant> last_byte_;
    bool follows_silence_ = false;

    std::optional<OpenEpoch> epoch_;
    std::optional<Sentence> leading_vtg_;
    Instant leading_vtg_began_;
    std::array<Types, 4> recent_types_{};
    std::optional<Timestamp> clock_;
};

}  // namespace railward::sensors
