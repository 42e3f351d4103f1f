#include "common/cli/progress.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <pty.h>
#include <unistd.h>

#include <array>

#include "common/base/descriptor.hpp"
#include "tests/support/eventually.hpp"

namespace railward::cli {
namespace {

using testing::ContainsRegex;

/// Puts standard error on a pseudo-terminal, or on a pipe, while it lives.
class Screen {
public:
    explicit Screen(std::optional<unsigned short> columns) {
        std::array<int, 2> ends{};
        const winsize size{24, columns.value_or(0), 0, 0};
        EXPECT_EQ(columns ? openpty(ends.data(), &ends[1], nullptr, nullptr, &size) : pipe(ends.data()), 0);
        reader_ = Descriptor{ends[0]};
        dup2(Descriptor{ends[1]}.number(), STDERR_FILENO);
    }
    Screen(const Screen&) = delete;
    Screen& operator=(const Screen&) = delete;
    ~Screen() { dup2(before_.number(), STDERR_FILENO); }

    const std::string& text(Seconds patience = 0_s) {
        std::array<char, 256> block{};
        while (reader_.wait_readable(patience)) {
            text_.append(block.data(), read(reader_.number(), block.data(), block.size()));
        }
        return text_;
    }
    bool comes_to_show(const std::string& part) {
        return test::eventually([&] { return text().find(part) != std::string::npos; });
    }

private:
    Descriptor before_{dup(STDERR_FILENO)};
    Descriptor reader_;
    std::string text_;
};

TEST(Progress, ShowsTheTimeOrTheShareOnATerminalAndWipesItAfterwards) {
    Screen screen{80};
    {
        Progress progress{"Importing"};
        EXPECT_TRUE(screen.comes_to_show("Importing... "));
        progress.reach(1, 4);
        EXPECT_TRUE(screen.comes_to_show("Importing [#####               ] 25 %, "));
    }
    EXPECT_TRUE(screen.comes_to_show("\r" + std::string(48, ' ')));
    EXPECT_THAT(screen.text(0.1_s), ContainsRegex("s to go *\r +\r$"));
}

TEST(Progress, NeverWrapsOnANarrowTerminal) {
    Screen screen{8};
    const Progress progress{"Importing"};
    EXPECT_TRUE(screen.comes_to_show("Importi\r"));
}

TEST(Progress, WritesNothingIntoALog) {
    Screen screen{std::nullopt};
    EXPECT_EQ(with_progress("Importing", [&] { return screen.text(0.8_s); }), "");
}

}  // namespace
}  // namespace railward::cli
