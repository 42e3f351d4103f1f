#pragma once

#include <sstream>

#include "common/base/files.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"

namespace railward::test {

/// A scratch folder in which command lines are run.
class Workshop : public ScratchFolder {
public:
    /// Words are parted by spaces. One that begins with @ is a file here, and with % one in examples/.
    Finished run(std::string_view command) const {
        std::vector<std::string> words;
        std::istringstream stream{std::string{command}};
        for (std::string word; stream >> word;) {
            if (word.starts_with('%')) {
                word = source_file("examples/" + word.substr(1));
            }
            words.push_back(word.starts_with('@') ? (*this / word.substr(1)).string() : word);
        }
        return run_railward(words);
    }

    std::string read(std::string_view name) const { return read_file(*this / name, 64 * mebibyte); }
};

inline std::string example(const std::string& name) {
    return read_file(source_file("examples/" + name), mebibyte);
}

}  // namespace railward::test
