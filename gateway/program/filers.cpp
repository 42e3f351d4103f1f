#include "gateway/program/filers.hpp"

namespace railward::gateway {

void add_filers([[maybe_unused]] Archive& archive) {}

}  // namespace railward::gateway
