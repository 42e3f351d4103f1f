// Drives the real cab server for the browser tests. Usage: cab_stand PORT
// Each line of input is a scene to show from then on, or "hang" to show nothing. The first line of output
// gives the page's address and the names of all causes, and each later one is an input of the driver.

#include <poll.h>
#include <unistd.h>

#include <iostream>

#include "locomotive/cab/cab_server.hpp"
#include "locomotive/train/train_file.hpp"
#include "tests/locomotive/cab/stand/scene.hpp"

namespace railward::test {
namespace {

using json::Value;

void print(const Value& value) {
    std::cout << value.compact() << '\n' << std::flush;
}

void introduce(const cab::CabServer& server) {
    Value causes = Value::list();
    for (const std::string_view cause : names_of(supervision::Cause{})) {
        causes.add(cause);
    }
    print(Value::object().set("url", server.url()).set("causes", std::move(causes)));
}

bool line_comes_within_a_cycle() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    return std::cin.rdbuf()->in_avail() > 0 || poll(&input, 1, 100) > 0;
}

void serve(std::uint16_t port) {
    cab::CabServer server{{.port = port}, station_line()};
    introduce(server);
    std::optional<Scene> scene;
    while (true) {
        if (line_comes_within_a_cycle()) {
            std::string line;
            if (!std::getline(std::cin, line)) {
                return;
            }
            scene = line == "hang" ? std::nullopt : std::optional{read_scene(line)};
        }
        while (const auto input = server.take()) {
            Value taken = Value::object()
                              .set("request", name_of(input->request))
                              .set("train", input->train ? to_json(*input->train) : Value{});
            print(input->driver ? taken.set("driver", *input->driver) : taken);
        }
        if (scene) {
            server.show(scene->view());
        }
    }
}

}  // namespace
}  // namespace railward::test

int main(int argc, char** argv) try {
    std::ios::sync_with_stdio(false);  // or `in_avail` would not see buffered lines
    railward::test::serve(argc > 1 ? static_cast<std::uint16_t>(std::stoi(argv[1])) : 0);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
