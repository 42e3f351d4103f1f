#include <gtest/gtest.h>

#include "common/base/files.hpp"
#include "tests/fuzz/parsers/parsers.hpp"
#include "tests/support/places.hpp"

namespace railward::test::fuzz {
namespace {

std::string name_of_case(const testing::TestParamInfo<std::size_t>& which) {
    return std::string{parsers()[which.param].name};
}

class FuzzInputs : public testing::TestWithParam<std::size_t> {};

// Verifies SR-J6. A seed that is refused would lead the fuzzer nowhere.
TEST_P(FuzzInputs, SeedsAreAcceptedAndFindingsStayMended) {
    const Parser& parser = parsers()[GetParam()];
    int seeds = 0;
    for (const auto& file :
         std::filesystem::directory_iterator{source_file("tests/fuzz/inputs") / parser.name}) {
        const std::string name = file.path().filename();
        SCOPED_TRACE(name);
        const bool is_accepted = parser.feed(read_file(file, mebibyte));
        EXPECT_EQ(is_accepted, !name.starts_with("refused-"));
        seeds += is_accepted ? 1 : 0;
    }
    EXPECT_GT(seeds, 0);
}
INSTANTIATE_TEST_SUITE_P(Each, FuzzInputs, testing::Range(std::size_t{0}, parsers().size()), name_of_case);

}  // namespace
}  // namespace railward::test::fuzz
