#pragma once

#include "tools/trainer/trainer.hpp"

// What the page is sent. page/messages.ts has the same shapes.
namespace railward::trainer {

inline constexpr int message_version = 1;

json::Value message(std::string_view type);

/// The circuits, and how they stand at rest.
json::Value diagram_message();
/// For every page. It must tell nothing of a hidden fault but what a technician could see on site.
json::Value view_message(const Trainer& trainer);
json::Value instructor_message(const Trainer& trainer);

}  // namespace railward::trainer
