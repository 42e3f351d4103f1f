#include "locomotive/train/driver_id.hpp"

#include <algorithm>

namespace railward {

std::string read_driver_id(const json::Field& field) {
    constexpr std::size_t longest = 64;
    std::string id = field.text();
    id.erase(id.find_last_not_of(' ') + 1);
    id.erase(0, id.find_first_not_of(' '));
    if (id.size() > longest || std::ranges::any_of(id, [](unsigned char letter) { return letter < ' '; })) {
        field.refuse("must be one line of at most 64 bytes; give a staff number or a short name");
    }
    return id;
}

}  // namespace railward
