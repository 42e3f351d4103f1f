#pragma once

#include <cstddef>

namespace railward::test {

/// How often this thread has allocated. Calling it links in a counting `operator new` for the whole program.
std::size_t allocations();

}  // namespace railward::test
