#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include <array>
#include <cstddef>
#include <sstream>

#include "common/base/files.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/service/watchdog.hpp"
#include "tests/support/eventually.hpp"
#include "tests/support/loopback/loopback.hpp"
#include "tests/support/places.hpp"
#include "tools/authority/authority.hpp"
#include "tools/process/child.hpp"
#include "tools/simulator/modbus/io_module.hpp"

namespace railward::service {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Plays systemd's end of NOTIFY_SOCKET.
class Systemd {
public:
    explicit Systemd(const std::string& name) {
        sockaddr_un address{.sun_family = AF_UNIX};
        name.copy(address.sun_path, sizeof address.sun_path - 1);
        address.sun_path[0] = name.starts_with('@') ? '\0' : '/';
        const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + name.size());
        if (bind(socket_.number(), reinterpret_cast<const sockaddr*>(&address), length) != 0) {
            throw std::runtime_error{"cannot bind " + name};
        }
    }

    /// Empty if none comes in time.
    std::string next(Seconds patience) const {
        std::array<char, 64> text{};
        if (socket_.wait_readable(patience)) {
            recv(socket_.number(), text.data(), text.size() - 1, 0);
        }
        return text.data();
    }

    std::vector<std::string> waiting() const {
        std::vector<std::string> all;
        while (socket_.wait_readable(0_s)) {
            all.push_back(next(0_s));
        }
        return all;
    }

private:
    Descriptor socket_{socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)};
};

Instant at(Seconds time) {
    return Instant{} + time;
}

class ServiceWatchdog : public testing::Test {
protected:
    test::ScratchFolder folder;
    Systemd systemd{folder / "notify"};
    Watchdog watchdog{{folder / "notify", 10_s}};
};

// Verifies SR-W1.
TEST_F(ServiceWatchdog, IsFedOnlyWhileEveryPartAnswers) {
    std::vector<std::function<void()>> questions;
    watchdog.watch("the prompt part", [](const std::function<void()>& work) { work(); });
    watchdog.watch("the slow part",
                   [&](std::function<void()> work) { questions.push_back(std::move(work)); });
    watchdog.feed(at(0_s));
    watchdog.feed(at(2_s));
    watchdog.feed(at(20_s));
    EXPECT_THAT(systemd.waiting(), ElementsAre("READY=1"));
    ASSERT_EQ(questions.size(), 1);

    questions.back()();
    watchdog.feed(at(21_s));
    EXPECT_THAT(systemd.waiting(), ElementsAre("WATCHDOG=1"));
    questions.back()();
    watchdog.feed(at(21.1_s));
    EXPECT_THAT(systemd.waiting(), IsEmpty());
}

// Verifies SR-W3.
TEST_F(ServiceWatchdog, PutsOffTheRestartForAHungPartWithoutForgettingIt) {
    int questions = 0;
    watchdog.watch("the hung part", [&](const std::function<void()>& /*work*/) { ++questions; });
    for (const Seconds time : {0_s, 2_s, 20_s}) {
        watchdog.feed_for_cycle_alone(at(time));
    }
    EXPECT_THAT(systemd.waiting(), ElementsAre("READY=1", "WATCHDOG=1", "WATCHDOG=1"));
    EXPECT_EQ(questions, 1);
    watchdog.feed(at(22_s));
    EXPECT_THAT(systemd.waiting(), IsEmpty());
}

// Verifies SR-W2.
TEST_F(ServiceWatchdog, NeverWaitsForASystemdThatDoesNotRead) {
    constexpr int cycles = 20'000;
    for (int cycle = 0; cycle < cycles; ++cycle) {
        watchdog.feed(at(2_s * cycle));
    }
    EXPECT_LT(systemd.waiting().size(), cycles);
    watchdog.feed(at(2_s * cycles));
    EXPECT_THAT(systemd.waiting(), ElementsAre("WATCHDOG=1"));
}

TEST_F(ServiceWatchdog, OnlySaysReadyIfNoWatchdogIsAskedFor) {
    const std::string name = "@" + (folder / "abstract").string();
    const Systemd abstract{name};
    Watchdog unasked{{name}};
    unasked.feed(at(0_s));
    unasked.feed(at(1000_s));
    EXPECT_THAT(abstract.waiting(), ElementsAre("READY=1"));
}

/// Stops some threads of a child, as a deadlock would, while its others run on.
class Hang {
public:
    enum class Of : std::uint8_t { main_thread, other_threads };

    Hang(pid_t child, Of which) {
        for (const auto& task : std::filesystem::directory_iterator{fmt::format("/proc/{}/task", child)}) {
            const pid_t thread = std::stoi(task.path().filename());
            if ((thread == child) == (which == Of::main_thread) && ptrace(PTRACE_SEIZE, thread, 0, 0) == 0) {
                // Asleep, it holds no lock that the others need.
                test::eventually([&] {
                    return read_file(task.path() / "stat", mebibyte).find(") S ") != std::string::npos;
                });
                ptrace(PTRACE_INTERRUPT, thread, 0, 0);
                waitpid(thread, nullptr, __WALL);
                threads_.push_back(thread);
            }
        }
        EXPECT_FALSE(threads_.empty()) << "this test needs ptrace";
    }
    Hang(const Hang&) = delete;
    Hang& operator=(const Hang&) = delete;
    ~Hang() {
        for (const pid_t thread : threads_) {
            ptrace(PTRACE_DETACH, thread, 0, 0);
        }
    }

private:
    std::vector<pid_t> threads_;
};

/// A real program, started as systemd would on its example settings.
class Service : public testing::TestWithParam<std::string> {
protected:
    static constexpr Seconds patience = 1_s;

    Service() {
        authority::create(folder / "ca", "Test");
        authority::issue(folder / "ca", {{"gateway", link::Role::gateway}, {"127.0.0.1"}}, folder / ".");
        LineData line = read_line_file(test::source_file("examples/trial/line.json")).data();
        line.units.front().key = enrol("entry", link::Role::trackside);
        line.units.push_back({"M62-1093", Role::train, enrol("M62-1093", link::Role::train)});
        write_line_file(folder / "line.json", Line{line});
        copy_file(test::source_file("examples/trains/m62-3000t.json"), folder / "train.json");
        create_directory(folder / GetParam());
    }

    PublicKey enrol(const std::string& unit, link::Role role) const {
        authority::issue(folder / "ca", {{unit, role}}, folder / ".");
        const auto key = crypto::SigningKey::generate();
        key.write(folder / (unit + ".key"));
        return key.public_key();
    }

    /// The example, with every device, host, port and folder replaced by one of the test's own.
    std::string example(bool with_defaults) const {
        std::istringstream lines{
            read_file(test::source_file("examples/settings/" + GetParam() + ".json"), mebibyte)};
        std::string text;
        bool listens = false;
        std::uint16_t peer = 0;
        for (std::string line; std::getline(lines, line);) {
            if (const auto mark = line.find("// \""); with_defaults && mark != std::string::npos) {
                line.erase(mark, 2);
            }
            const bool is_coil = line.find("\"coils\"") != std::string::npos;
            listens = (!is_coil && set(line, "address", "\"127.0.0.1\"")) || listens;
            if (line.find("\"host\"") != std::string::npos) {
                peer = line.find("192.0.2.") == std::string::npos ? gateway.port() : module.settings().port;
                listens = !set(line, "host", "\"127.0.0.1\"");
            }
            set(line, "port", std::to_string(listens ? 0 : peer));
            set(line, "timing_error_s", "0.1");
            set(line, "device", "\"/var/lib/railward/unplugged\"");
            if (const auto state = line.find(state_folder); state != std::string::npos) {
                line.replace(state, state_folder.size(), folder / "");
            }
            text += line + "\n";
        }
        return text;
    }

    static bool set(std::string& line, std::string_view key, const std::string& value) {
        const std::string opening = fmt::format("\"{}\": ", key);
        const std::size_t found = line.find(opening);
        if (found == std::string::npos) {
            return false;
        }
        const std::size_t from = found + opening.size();
        line.replace(from, line.find_first_of(", ", from) - from, value);
        return true;
    }

    void start(bool with_defaults = false) {
        const auto settings = folder.write("settings.json", example(with_defaults));
        program.emplace("env",
                        std::vector<std::string>{"NOTIFY_SOCKET=" + (folder / "notify").string(),
                                                 fmt::format("WATCHDOG_USEC={:.0f}", patience.si() * 1e6),
                                                 test::program("railward-" + GetParam()), settings},
                        folder / "log");
        ASSERT_TRUE(test::eventually([&] { return systemd.next(0_s) == "READY=1" || !program->running(); }));
        ASSERT_TRUE(program->running()) << log();
        ASSERT_TRUE(is_fed());
    }

    std::string log() const { return read_file(folder / "log", mebibyte); }
    bool is_fed() const { return systemd.next(30_s) == "WATCHDOG=1"; }
    /// For long enough that systemd would restart it.
    bool starves() const {
        return test::eventually([&] { return systemd.next(2 * patience).empty(); });
    }

    static constexpr std::string_view state_folder = "/var/lib/railward/";
    test::ScratchFolder folder;
    Systemd systemd{folder / "notify"};
    test::MutePort gateway;
    simulator::IoModule module;
    std::optional<process::Child> program;
};

TEST_P(Service, AcceptsTheSettingsThatItsExampleCommentsOut) {
    ASSERT_NE(example(true), example(false));
    ASSERT_NO_FATAL_FAILURE(start(true));
    EXPECT_EQ(program->stop(30_s), 0) << log();
}

// Verifies SR-W1.
TEST_P(Service, FeedsTheWatchdogOnlyWhileItsCycleRuns) {
    ASSERT_NO_FATAL_FAILURE(start());
    {
        const Hang hang{program->pid(), Hang::Of::main_thread};
        EXPECT_TRUE(starves());
    }
    EXPECT_TRUE(is_fed());
}

// Verifies SR-W1 and SR-W3.
TEST_P(Service, FeedsTheWatchdogOnlyWhileItsLinkAnswers) {
    ASSERT_NO_FATAL_FAILURE(start());
    {
        const Hang hang{program->pid(), Hang::Of::other_threads};
        EXPECT_TRUE(starves());
    }
    EXPECT_TRUE(is_fed());
    EXPECT_TRUE(test::eventually([&] { return log().find("thread does not answer") != std::string::npos; }))
        << log();
}

INSTANTIATE_TEST_SUITE_P(Each, Service, testing::Values("locomotive", "trackside", "gateway"),
                         [](const auto& run) { return run.param; });

using MovingService = Service;

// Verifies SR-W3.
TEST_P(MovingService, FeedsTheWatchdogAlthoughItsLinkHangs) {
    module.before_each_reply(
        [this, pulses = std::uint16_t{0}]() mutable { module.set_input_registers(0, {0, ++pulses}); });
    ASSERT_NO_FATAL_FAILURE(start());
    const Hang hang{program->pid(), Hang::Of::other_threads};
    for (int feeds = 0; feeds < 30; ++feeds) {
        ASSERT_TRUE(is_fed());
    }
}

INSTANTIATE_TEST_SUITE_P(The, MovingService, testing::Values("locomotive"),
                         [](const auto& run) { return run.param; });

}  // namespace
}  // namespace railward::service
