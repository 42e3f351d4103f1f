#pragma once

#include <string>
#include <vector>

namespace railward::trips {

/// The ids that are to be kept from a reader.
class DriverIds {
public:
    explicit DriverIds(std::vector<std::string> ids);

    /// Puts "[driver]" for each, in either case: for 4711 in "Nr4711", but not in "47110".
    void strike_out(std::string& text) const;

private:
    std::vector<std::string> ids_;
};

}  // namespace railward::trips
