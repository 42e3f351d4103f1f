#pragma once

#include <string>
#include <string_view>

#include "tools/journey/journey.hpp"

// Each reads the epochs of one format, and leaves their instants to `read_journey`.
namespace railward::journey {

Journey read_nmea(std::string_view bytes, Date not_before);
Journey read_gpx(std::string_view text, const std::string& origin);
Journey read_csv(std::string_view text, const std::string& origin);

/// What a word such as "3d", "dgps", "RTK_FIXED" or "PROPAGATED" says of a fix.
struct Quality {
    std::optional<sensors::FixKind> kind;  ///< none for no fix
    bool is_known = true;                  ///< a word that is not is taken as an ordinary fix
};
Quality quality_of(std::string_view word);

/// An epoch without a fix if there is no kind, or if the position is the 0, 0 that loggers write for none.
Epoch make_epoch(Timestamp time, GeoPoint at, std::optional<sensors::FixKind> kind,
                 std::optional<Speed> speed);

}  // namespace railward::journey
