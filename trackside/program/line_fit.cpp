#include "trackside/program/line_fit.hpp"

#include "common/base/error.hpp"
#include "trackside/unit/trackside_unit.hpp"

namespace railward::trackside {
namespace {

template <class Index>
std::vector<Index> found_again(const std::vector<Index>& watched, const Line& present, const Line& next,
                               std::optional<Index> (Line::*find)(std::string_view) const) {
    std::vector<Index> found;
    for (const Index index : watched) {
        const std::optional<Index> again = (next.*find)(present[index].id);
        if (!again) {
            refuse("revision {} lacks \"{}\", which this unit watches; change its settings first",
                   next.data().revision, present[index].id);
        }
        found.push_back(*again);
    }
    return found;
}

}  // namespace

void check_fit(const Line& next, const Line& present, const Charge& watched, const UnitSettings& settings,
               const crypto::SigningKey& key) {
    telegram::check_enrolled(next, settings.id, Role::trackside, key.public_key());
    const Charge delegated{found_again(watched.signals, present, next, &Line::find_signal),
                           found_again(watched.points, present, next, &Line::find_point),
                           found_again(watched.crossings, present, next, &Line::find_crossing)};
    const TracksideUnit trial{next, {}, settings, key, {}, delegated};
}

}  // namespace railward::trackside
