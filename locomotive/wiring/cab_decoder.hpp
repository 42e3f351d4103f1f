#pragma once

#include <string_view>
#include <vector>

#include "locomotive/wiring/map.hpp"

namespace railward::wiring {

/// Turns the module's inputs into the cab's contacts. A relay that is changing over keeps its last state, and
/// one whose contacts go on disagreeing gets the reading that permits least.
class CabDecoder {
public:
    explicit CabDecoder(const Map& map) : map_(map) {}

    /// `inputs` are by address. `epv_energised` is what its coil was last told.
    supervision::CabContacts decode(Instant now, const std::vector<bool>& inputs, bool epv_energised);

    /// The settings' names of those whose state was unknown in the last `decode`.
    const std::vector<std::string_view>& disagreeing() const { return disagreeing_; }

private:
    Map map_;
    io::ContactProof cab_b_;
    io::ContactProof forward_;
    io::ContactProof reverse_;
    io::ContactProof acknowledge_;
    io::ContactProof isolated_;
    io::ContactProof epv_held_;
    std::vector<std::string_view> disagreeing_;
};

}  // namespace railward::wiring
