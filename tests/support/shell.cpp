#include "tests/support/shell.hpp"

#include <sys/wait.h>

#include <cstdlib>

#include "common/base/files.hpp"
#include "tests/support/places.hpp"

namespace railward::test {
namespace {

std::string as_word(const std::string& text) {
    std::string word = " '";
    for (const char letter : text) {
        word += letter == '\'' ? std::string{"'\\''"} : std::string{letter};
    }
    return word + "'";
}

}  // namespace

Finished run_railward(const std::vector<std::string>& arguments) {
    const ScratchFolder scratch;
    std::string command = as_word(program("railward"));
    for (const std::string& argument : arguments) {
        command += as_word(argument);
    }
    command += " </dev/null >" + as_word(scratch / "out") + " 2>" + as_word(scratch / "err");
    const int result = std::system(command.c_str());
    return {WEXITSTATUS(result), read_file(scratch / "out", 256 * mebibyte),
            read_file(scratch / "err", mebibyte)};
}

}  // namespace railward::test
