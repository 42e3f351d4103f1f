#pragma once

#include <string>
#include <vector>

namespace railward::test {

struct Finished {
    int status = -1;
    std::string output;
    std::string errors;
};

/// Runs the built `railward` command to its end. The test's target must depend on `railward`.
Finished run_railward(const std::vector<std::string>& arguments);

}  // namespace railward::test
