#include "common/packing/packing.hpp"

#include <gtest/gtest.h>

namespace railward::packing {
namespace {

TEST(Packing, ReadsAStreamOfAnotherProgramAtItsTrueSizeOnly) {
    // From Python: zlib.compress(b"aaaa").
    const Bytes packed{0x78, 0x9c, 0x4b, 0x4c, 0x4c, 0x4c, 0x04, 0x00, 0x03, 0xce, 0x01, 0x85};
    EXPECT_EQ(unpack(packed, 4), Bytes(4, 'a'));
    for (const std::size_t size : {0UL, 3UL, 5UL, SIZE_MAX}) {
        EXPECT_FALSE(unpack(packed, size)) << size;
    }
    EXPECT_FALSE(unpack(ByteView{packed}.first(11), 4));
}

TEST(Packing, UnpacksWhatShrinksTheMost) {
    const Bytes zeros(10'000'000);
    EXPECT_TRUE(unpack(pack(zeros), zeros.size()) == zeros);
}

}  // namespace
}  // namespace railward::packing
