#include "locomotive/supervision/traffic.hpp"

namespace railward::supervision {

void Traffic::report(Instant now, UnitIndex unit, telegram::TrainReport report,
                     std::optional<Instant> sampled) {
    if (report.occupies.empty()) {
        return;  // a train that has lost its position is not gone
    }
    const std::string_view id = (*line_)[unit].id;
    const bool dated = sampled.has_value();
    std::erase_if(trains_, [&](const Train& train) { return train.id == id && (dated || !train.dated); });
    trains_.push_back({id, std::move(report), sampled.value_or(now - silence), dated});
}

void Traffic::remove_if_silent(Instant now, std::string_view id) {
    std::erase_if(trains_,
                  [&](const Train& train) { return train.id == id && now - train.sampled >= silence; });
}

}  // namespace railward::supervision
