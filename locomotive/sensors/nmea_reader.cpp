#include "locomotive/sensors/nmea_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <span>
#include <utility>

namespace railward::sensors {
namespace {

constexpr std::int32_t days_per_rollover = 1024 * 7;

/// Some receivers give the time to more places in one sentence than in another.
constexpr Seconds same_moment = 0.011_s;

/// A pause this long on the line parts one epoch's sentences from the next one's.
constexpr Seconds silence = 0.25_s;

/// The receiver's worst word on an epoch holds: one denial voids it, and one admission marks it.
std::optional<GnssFix> fix_from(std::span<const Sentence> sentences, Instant received, Seconds time_of_day) {
    const auto positioned =
        std::ranges::find_if(sentences, [](const Sentence& s) { return s.at.has_value(); });
    if (positioned == sentences.end() || *positioned->at == GeoPoint{} ||
        std::ranges::any_of(sentences, &Sentence::denies_fix)) {
        return std::nullopt;
    }
    GnssFix fix{received, time_of_day, *positioned->at, *positioned->kind};
    for (const Sentence& sentence : sentences) {
        if (sentence.kind == FixKind::dead_reckoning) {
            fix.kind = FixKind::dead_reckoning;
        }
        if (!fix.speed) {
            fix.speed = sentence.speed;
        }
    }
    return fix;
}

/// Carries a date over midnight, either way. After a long jump of the clock it is anyone's guess.
std::optional<Date> date_at(Seconds time_of_day, const Timestamp& last) {
    const Seconds step = Timestamp{std::nullopt, time_of_day} - last;
    if (!last.date || magnitude(step) > 3600_s) {
        return std::nullopt;
    }
    return *last.date +
           static_cast<std::int32_t>(std::round((last.time_of_day + step - time_of_day) / one_day));
}

}  // namespace

std::vector<GnssEpoch> NmeaReader::feed(std::string_view bytes, Instant arrived) {
    std::vector<GnssEpoch> complete;
    for (const char byte : bytes) {
        if (const std::optional<Sentence> sentence = take_byte(byte, arrived)) {
            take_sentence(*sentence, complete);
        }
    }
    return complete;
}

std::optional<GnssEpoch> NmeaReader::finish() {
    const std::optional<GnssEpoch> last = give_out();
    counts_.bad_checksum += frame_.empty() ? 0 : 1;
    frame_.clear();
    epoch_.reset();
    leading_vtg_.reset();
    return last;
}

std::optional<Sentence> NmeaReader::take_byte(char byte, Instant arrived) {
    const std::optional<Instant> previous = std::exchange(last_byte_, arrived);
    if (byte == '$' || byte < ' ' || byte > '~' || full(frame_)) {
        // A stray $ in binary noise is not worth counting as a sentence.
        counts_.bad_checksum += frame_.size() > 6 && frame_[6] == ',' ? 1 : 0;
        frame_.clear();
    }
    if (byte == '$') {
        frame_began_ = arrived;
        follows_silence_ = previous && arrived - *previous >= silence;
    } else if (frame_.empty()) {
        return std::nullopt;
    }
    frame_.push_back(byte);
    return frame_.size() > 3 && frame_[frame_.size() - 3] == '*' ? close_frame() : std::nullopt;
}

std::optional<Sentence> NmeaReader::close_frame() {
    const std::string_view frame{frame_.data(), frame_.size()};
    const std::string_view body = frame.substr(1, frame.size() - 4);
    std::uint8_t told = 0;
    const bool is_hex = std::from_chars(frame.end() - 2, frame.end(), told, 16).ptr == frame.end();
    std::optional<Sentence> sentence;
    if (is_hex && told == nmea_checksum(body)) {
        sentence = parse_sentence(body);
        ++(sentence ? counts_.sound : counts_.malformed);
    } else {
        ++counts_.bad_checksum;
    }
    frame_.clear();
    return sentence;
}

void NmeaReader::take_sentence(const Sentence& sentence, std::vector<GnssEpoch>& complete) {
    const auto release = [&] {
        if (const std::optional<GnssEpoch> epoch = give_out()) {
            complete.push_back(*epoch);
        }
    };
    if (sentence.type == SentenceType::vtg && follows_silence_) {
        leading_vtg_ = sentence;  // it has no time of its own, so only the pause tells whose it is
        leading_vtg_began_ = frame_began_;
        return;
    }
    if (sentence.time_of_day) {
        if (!epoch_ || repeats_a_second(sentence) ||
            magnitude(*sentence.time_of_day - epoch_->time_of_day) > same_moment) {
            release();
            begin_epoch(*sentence.time_of_day);
        }
    } else if (sentence.type != SentenceType::vtg || !epoch_) {
        return;
    }
    // Of two sentences of a type, from two talkers, the first stands unless the second has the position.
    const std::size_t type = slot(sentence.type);
    Sentence& kept = epoch_->sentences.at(type);
    if (!epoch_->types[type] || (!kept.at && sentence.at)) {
        kept = sentence;
    }
    epoch_->types.set(type);
    if (sentence.date) {
        note_date(*sentence.date);
    }
    if (is_complete()) {
        release();
    }
}

/// As some receivers do for a leap second.
bool NmeaReader::repeats_a_second(const Sentence& sentence) const {
    return epoch_->given_out && epoch_->types[slot(sentence.type)] &&
           frame_began_ - epoch_->received > 3 * silence;
}

void NmeaReader::begin_epoch(Seconds time_of_day) {
    if (epoch_) {
        std::ranges::rotate(recent_types_, recent_types_.end() - 1);
        recent_types_.front() = epoch_->types;
    }
    epoch_ = OpenEpoch{frame_began_, time_of_day};
    if (leading_vtg_ && frame_began_ - leading_vtg_began_ < silence) {
        epoch_->received = leading_vtg_began_;
        epoch_->sentences[slot(SentenceType::vtg)] = *leading_vtg_;
        epoch_->types.set(slot(SentenceType::vtg));
    }
    leading_vtg_.reset();
    clock_ = {clock_ ? date_at(time_of_day, *clock_) : std::nullopt, time_of_day};
}

bool NmeaReader::is_complete() const {
    const Sentence& rmc = epoch_->sentences[slot(SentenceType::rmc)];
    if ((rmc.speed || rmc.denies_fix) && epoch_->types[slot(SentenceType::gga)]) {
        return true;
    }
    Types usual;
    for (const Types types : recent_types_) {
        usual |= types;
    }
    // The first epoch may have been joined halfway, so it takes two to know the receiver's habit.
    return recent_types_[1].any() && (usual & ~epoch_->types).none();
}

std::optional<GnssEpoch> NmeaReader::give_out() {
    if (!epoch_ || std::exchange(epoch_->given_out, true)) {
        return std::nullopt;
    }
    return GnssEpoch{*clock_, fix_from(epoch_->sentences, epoch_->received, epoch_->time_of_day)};
}

void NmeaReader::note_date(Date told) {
    while (told < not_before_) {
        told = told + days_per_rollover;
    }
    // The counter can also wrap while the receiver runs.
    if (clock_->date && std::abs(*clock_->date - told - days_per_rollover) <= 1) {
        told = told + days_per_rollover;
    }
    clock_->date = told;
}

}  // namespace railward::sensors
