#include "tools/simulator/world/train_plan.hpp"

namespace railward::simulator {

TrainPlan plan_train(std::string id, const TrainData& train) {
    return {.unit = {.id = std::move(id),
                     .train = train,
                     .installation = {.wheel = position::WheelSensor{}},
                     .supervision = {.confirm_train_data = false}},
            .real = as_declared(train)};
}

}  // namespace railward::simulator
