#include "locomotive/wiring/cab_decoder.hpp"

namespace railward::wiring {

supervision::CabContacts CabDecoder::decode(Instant now, const std::vector<bool>& inputs,
                                            bool epv_energised) {
    using Reading = io::ContactProof::Reading;
    disagreeing_.clear();
    const auto read = [&](std::string_view name, io::ContactProof& proof, const io::Contact& contact) {
        const Reading reading = proof.read(now, contact, inputs, map_.change_over);
        if (reading.is_unknown) {
            disagreeing_.push_back(name);
        }
        return reading;
    };
    const Reading cab_b = map_.cab_b ? read("cab_b", cab_b_, *map_.cab_b) : Reading{};
    const Reading forward = read("forward", forward_, map_.forward);
    const Reading reverse = read("reverse", reverse_, map_.reverse);
    const Reading acknowledge = read("acknowledge", acknowledge_, map_.acknowledge);
    const Reading isolated = read("isolated", isolated_, map_.isolated);
    const Reading epv = read("epv_held", epv_held_, map_.epv_held);

    // Neutral allows no movement, which is all that is safe when it is not known which way is ahead.
    const bool has_direction = !cab_b.is_unknown && !forward.is_unknown && !reverse.is_unknown;
    return {
        .cab = cab_b.was_up ? sensors::Cab::b : sensors::Cab::a,
        .reverser = has_direction ? reverser(forward.was_up, reverse.was_up) : supervision::Reverser::neutral,
        // Only a change counts as a press, so a button that keeps its state gives none.
        .acknowledge = acknowledge.was_up,
        .isolated = isolated.was_up && !isolated.is_unknown,
        // A relay that cannot be read has not done as it was told, whichever that was. Its drop
        // counts at once, or the next write would pick it up again and hide that the watchdog has braked.
        .epv_held = epv.is_unknown ? !epv_energised : epv.was_up && (epv.front_closed || !epv_energised)};
}

}  // namespace railward::wiring
