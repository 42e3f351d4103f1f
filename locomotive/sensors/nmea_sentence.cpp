#include "locomotive/sensors/nmea_sentence.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "common/base/names.hpp"

namespace railward::sensors {
namespace {

int two_digits(std::string_view text, std::size_t at) {
    return (text[at] - '0') * 10 + (text[at + 1] - '0');
}

bool is_digits(std::string_view text) {
    return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

/// The fields of a body. Those that a receiver left off the end are empty.
class Fields {
public:
    explicit Fields(std::string_view body) {
        for (std::string_view& field : fields_) {
            field = body.substr(0, body.find(','));
            body.remove_prefix(std::min(field.size() + 1, body.size()));
        }
    }

    std::string_view operator[](std::size_t index) const { return fields_.at(index); }
    /// Whether a field that was read was neither empty nor in its form.
    bool is_malformed() const { return malformed_; }

    std::optional<double> number(std::size_t index) {
        const std::string_view text = fields_.at(index);
        if (text.empty()) {
            return std::nullopt;
        }
        double value = 0;
        const auto [end, error] = std::from_chars(text.begin(), text.end(), value, std::chars_format::fixed);
        return checked(error == std::errc{} && end == text.end() && value >= 0 && value < 1e9, value);
    }

    /// hhmmss.sss
    std::optional<Seconds> time(std::size_t index) {
        const std::optional<double> packed = number(index);
        const std::string_view text = fields_.at(index);
        if (!packed || !checked(std::min(text.find('.'), text.size()) == 6, true)) {
            return std::nullopt;
        }
        const int hours = two_digits(text, 0);
        const int minutes = two_digits(text, 2);
        const double seconds = std::round((*packed - hours * 10000 - minutes * 100) * 1000) / 1000;
        return checked(hours < 24 && minutes < 60 && seconds < 61,
                       Seconds{hours * 3600 + minutes * 60 + seconds});
    }

    /// ddmm.mmm,N,dddmm.mmm,E
    std::optional<GeoPoint> position(std::size_t index) {
        const std::optional<double> lat = angle(index, "N", "S", 90);
        const std::optional<double> lon = angle(index + 2, "E", "W", 180);
        return lat && lon ? std::optional{GeoPoint{*lat, *lon}} : std::nullopt;
    }

    std::optional<Speed> speed(std::size_t index, Speed unit) {
        const std::optional<double> value = number(index);
        return value && unit * *value <= fastest_credible ? std::optional{unit * *value} : std::nullopt;
    }

    /// ddmmyy. Receivers garble it after a week rollover, with a good fix beside it.
    std::optional<Date> date(std::size_t index) const {
        const std::string_view text = fields_.at(index);
        if (text.size() != 6 || !is_digits(text)) {
            return std::nullopt;
        }
        const int year = two_digits(text, 4);
        return to_date({year + (year < 80 ? 2000 : 1900), two_digits(text, 2), two_digits(text, 0)});
    }

    int whole(std::size_t index) { return static_cast<int>(number(index).value_or(0)); }

private:
    template <class T>
    std::optional<T> checked(bool is_sound, T value) {
        malformed_ = malformed_ || !is_sound;
        return is_sound ? std::optional{value} : std::nullopt;
    }

    std::optional<double> angle(std::size_t index, std::string_view plus, std::string_view minus,
                                double most) {
        const std::optional<double> packed = number(index);
        if (!packed) {
            return std::nullopt;
        }
        const double degrees = std::floor(*packed / 100);
        const double minutes = *packed - degrees * 100;
        const double value = degrees + minutes / 60;
        const std::string_view side = fields_.at(index + 1);
        return checked((side == plus || side == minus) && minutes < 60 && value <= most,
                       side == minus ? -value : value);
    }

    std::array<std::string_view, 16> fields_{};
    bool malformed_ = false;
};

std::optional<FixKind> kind_of_mode(char mode) {
    switch (mode) {
        case 'A':
            return FixKind::single;
        case 'D':
        case 'P':
        case 'F':
            return FixKind::differential;
        case 'R':
            return FixKind::rtk;
        case 'E':
            return FixKind::dead_reckoning;
        default:
            return std::nullopt;
    }
}

/// GNS has a letter for each constellation, of which the best counts. Old receivers send none.
void read_modes(std::string_view modes, Sentence& sentence) {
    for (const char mode : modes) {
        sentence.kind = std::max(sentence.kind, kind_of_mode(mode));
    }
    sentence.denies_fix = !modes.empty() && !sentence.kind;
}

void read_status(std::string_view status, std::string_view mode, Sentence& sentence) {
    read_modes(mode, sentence);
    // The standard has a receiver mark its dead reckoning as void too.
    const bool is_void = status != "A" && sentence.kind != FixKind::dead_reckoning;
    sentence.denies_fix = sentence.denies_fix || is_void;
    sentence.kind = sentence.kind.value_or(FixKind::single);
}

Sentence read_gga(Fields& fields) {
    Sentence sentence{SentenceType::gga, fields.time(1)};
    if (!fields[6].empty()) {
        sentence.kind = kind_of_quality(fields.whole(6));
        sentence.denies_fix = !sentence.kind;
    }
    sentence.at = sentence.kind ? fields.position(2) : std::nullopt;
    return sentence;
}

Sentence read_gns(Fields& fields) {
    Sentence sentence{SentenceType::gns, fields.time(1)};
    read_modes(fields[6], sentence);
    sentence.at = sentence.kind ? fields.position(2) : std::nullopt;
    return sentence;
}

Sentence read_rmc(Fields& fields) {
    Sentence sentence{SentenceType::rmc, fields.time(1)};
    read_status(fields[2], fields[12], sentence);
    if (!sentence.denies_fix) {
        sentence.at = fields.position(3);
        sentence.speed = fields.speed(7, knot);
        sentence.date = fields.date(9);
    }
    return sentence;
}

Sentence read_gll(Fields& fields) {
    Sentence sentence{SentenceType::gll, fields.time(5)};
    read_status(fields[6], fields[7], sentence);
    sentence.at = sentence.denies_fix ? std::nullopt : fields.position(1);
    return sentence;
}

Sentence read_vtg(Fields& fields) {
    Sentence sentence{SentenceType::vtg};
    if (fields[9].empty() || kind_of_mode(fields[9].front()) > FixKind::dead_reckoning) {
        sentence.speed = fields[5].empty() ? fields.speed(7, 1_kmh) : fields.speed(5, knot);
    }
    return sentence;
}

Sentence read_zda(Fields& fields) {
    const int year = fields.whole(4);
    return {SentenceType::zda, fields.time(1),
            year >= 1980 ? to_date({year, fields.whole(3), fields.whole(2)}) : std::nullopt};
}

}  // namespace

std::uint8_t nmea_checksum(std::string_view body) {
    std::uint8_t sum = 0;
    for (const char letter : body) {
        sum ^= static_cast<std::uint8_t>(letter);
    }
    return sum;
}

std::optional<Sentence> parse_sentence(std::string_view body) {
    constexpr auto types = names("GGA", "GNS", "RMC", "GLL", "VTG", "ZDA");
    constexpr std::array readers{read_gga, read_gns, read_rmc, read_gll, read_vtg, read_zda};
    Fields fields{body};
    const std::string_view address = fields[0];
    // Any talker will do, but P begins a maker's own sentence, such as Garmin's PGRMC.
    if (address.size() != 5 || address.starts_with('P')) {
        return Sentence{};
    }
    const auto* const type = std::ranges::find(types, address.substr(2));
    if (type == types.end()) {
        return Sentence{};
    }
    const Sentence sentence = readers.at(type - types.begin())(fields);
    return fields.is_malformed() ? std::nullopt : std::optional{sentence};
}

std::optional<FixKind> kind_of_quality(int quality) {
    constexpr std::string_view mode_of_quality = "NADPRFEMSD";  // 9 is SBAS on some receivers
    const bool is_known = quality >= 0 && quality < std::ssize(mode_of_quality);
    return is_known ? kind_of_mode(mode_of_quality[quality]) : std::nullopt;
}

}  // namespace railward::sensors
