#pragma once

#include <span>
#include <string>

#include "common/base/embedded.hpp"
#include "common/json/value.hpp"

namespace railward::map {

/// A page of `railward_page` as one HTML file, with its style and script inside it and `data` in its
/// `<script id="data" type="application/json">`. No text in the data can be taken for markup.
std::string single_file(std::span<const EmbeddedFile> page, const json::Value& data);

}  // namespace railward::map
