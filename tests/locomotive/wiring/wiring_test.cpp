#include "locomotive/wiring/wiring.hpp"

#include <gtest/gtest.h>

namespace railward::wiring {
namespace {

using supervision::Reverser;

TEST(Wiring, FollowsTheTableInTheManual) {
    const InputImage image{{true, false, true, true, false, true, false}, {0x1234, 0xABCD, 8000}};
    const Inputs inputs = decode(image);
    EXPECT_EQ(inputs.pulses, 0x1234ABCD);
    EXPECT_EQ(inputs.contacts.cab, sensors::Cab::b);
    EXPECT_EQ(inputs.contacts.reverser, Reverser::reverse);
    EXPECT_TRUE(inputs.contacts.acknowledge);
    EXPECT_FALSE(inputs.contacts.isolated);
    EXPECT_FALSE(inputs.contacts.epv_held);
    EXPECT_EQ(inputs.contacts.brake_demand, 0.25);
    EXPECT_EQ(encode(inputs).contacts, image.contacts);
    EXPECT_EQ(encode(inputs).words, image.words);

    const ContactBits others{false, true, false, false, true, false, true};
    EXPECT_EQ(encode(decode(InputImage{others})).contacts, others);

    EXPECT_EQ(encode(supervision::Coils{.hold_epv = true}), (CoilBits{true, false, false}));
    EXPECT_EQ(encode(supervision::Coils{.cut_traction = true}), (CoilBits{false, true, false}));
    EXPECT_EQ(decode(CoilBits{true, false, true}), (supervision::Coils{true, false, true}));
}

// Verifies SR-U6.
TEST(Wiring, ReadsBrokenAndShortedWiresRestrictively) {
    for (const bool level : {false, true}) {
        InputImage image;
        image.contacts.fill(level);
        image.words.fill(level ? 0xFFFF : 0);
        const supervision::CabContacts contacts = decode(image).contacts;
        EXPECT_FALSE(contacts.isolated);
        EXPECT_EQ(contacts.reverser, Reverser::neutral);
        EXPECT_EQ(contacts.brake_demand, std::nullopt);
    }
}

}  // namespace
}  // namespace railward::wiring
