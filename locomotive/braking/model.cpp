#include "locomotive/braking/model.hpp"

#include "locomotive/braking/etcs_model.hpp"
#include "locomotive/braking/ptr_model.hpp"

namespace railward::braking {

std::unique_ptr<BrakingModel> make_model(const TrainData& train) {
    if (const auto* ptr = std::get_if<PtrBrakes>(&train.brakes)) {
        return std::make_unique<PtrModel>(*ptr);
    }
    return std::make_unique<EtcsModel>(etcs_model(train));
}

}  // namespace railward::braking
