#pragma once

#include <string>
#include <string_view>

namespace railward::trips {

/// As text in XML or HTML, also within an attribute. What XML cannot hold, such as a control character or a
/// byte that is not UTF-8, becomes U+FFFD.
std::string escaped(std::string_view text);

}  // namespace railward::trips
