#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "trackside/ladder/logic.hpp"
#include "trackside/ladder/place.hpp"

namespace railward::ladder {

/// Whether two names are the same but for case.
bool same_name(std::string_view a, std::string_view b);

struct Token {
    enum class Kind : std::uint8_t { end, word, literal, unusable_literal, sign };

    Kind kind = Kind::end;
    std::string_view text;  ///< a word includes its dots: "Timer.Q", "%IX0.1"
    Place place;
    // Of a literal
    Type type = Type::integer;
    std::int64_t value = 0;

    bool is(std::string_view spelling) const { return same_name(text, spelling); }
};

/// Structured Text, word by word. The text must outlive it.
class Tokens {
public:
    /// The text begins at `start`.
    Tokens(std::string_view text, Place start);

    const Token& peek() const { return next_; }
    Token take();
    /// Takes the next token if it is this keyword or sign.
    bool accept(std::string_view spelling);
    void expect(std::string_view spelling);
    /// `what` says what the word would name.
    Token take_word(std::string_view what);
    /// Refuses the next token for not being `wanted`.
    [[noreturn]] void refuse_next(std::string_view wanted) const;

private:
    void advance(std::size_t count);
    void skip_blanks();
    Token read();

    std::string_view rest_;
    Place place_;
    Token next_;
};

}  // namespace railward::ladder
