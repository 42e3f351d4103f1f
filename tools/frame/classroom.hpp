#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "tools/frame/teaching_frame.hpp"

namespace railward::frame {

/// Serves the frame's page on this computer and drives its point motors, until a stop is requested.
/// `on_ready` is given the page's address. Port 0 takes a free one.
void teach(TeachingPlan plan, std::uint16_t port,
           const std::function<void(const std::string& url)>& on_ready);

}  // namespace railward::frame
