#include "common/table/measures.hpp"

#include <algorithm>
#include <array>

#include "common/base/names.hpp"
#include "common/text/text_file.hpp"

namespace railward::table {
namespace {

constexpr auto kmh = names("km/h", "kmh", "kph");
constexpr auto mps = names("m/s");
constexpr auto permil = names("‰", "permil", "mm/m");
constexpr auto milliseconds = names("ms");
constexpr auto metres = names("m");
constexpr auto seconds = names("s", "sec");
constexpr auto degrees = names("°", "deg");

constexpr std::array<Measure, 14> measures{{{"kmh", kmh},
                                            {"km_h", kmh},
                                            {"mps", mps},
                                            {"m_s", mps},
                                            {"permil", permil},
                                            {"ms", milliseconds, true},
                                            {"m", metres, true},
                                            {"s", seconds},
                                            {"deg", degrees},
                                            {"lat", degrees},
                                            {"latitude", degrees},
                                            {"lon", degrees},
                                            {"lng", degrees},
                                            {"longitude", degrees}}};

/// "At (m)" and "AtM" give "_at_m".
std::string words_of(std::string_view heading) {
    std::string words;
    unsigned char last = ' ';
    for (const unsigned char letter : heading) {
        if (std::isalnum(letter) != 0) {
            if (std::isalnum(last) == 0 || (std::islower(last) != 0 && std::isupper(letter) != 0)) {
                words += '_';
            }
            words += static_cast<char>(std::tolower(letter));
        }
        last = letter;
    }
    return words;
}

}  // namespace

std::string_view Measure::bare(std::string_view cell) const {
    for (const std::string_view symbol : symbols) {
        if (cell.size() > symbol.size() && lower_case(cell.substr(cell.size() - symbol.size())) == symbol) {
            return trimmed(cell.substr(0, cell.size() - symbol.size()));
        }
    }
    return cell;
}

bool Measure::is_named_by(std::string_view cell) const {
    std::string symbol = lower_case(cell);
    std::erase_if(symbol, [](char c) { return std::string_view{"()[] "}.find(c) != std::string_view::npos; });
    return std::ranges::find(symbols, symbol) != symbols.end();
}

const Measure* measure_of(std::string_view heading) {
    const std::string words = words_of(heading);
    const auto* const found = std::ranges::find_if(
        measures, [&](const Measure& measure) { return words.ends_with("_" + std::string{measure.ending}); });
    return found == measures.end() ? nullptr : found;
}

}  // namespace railward::table
