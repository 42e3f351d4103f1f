#include "trackside/ladder/statements.hpp"

#include <algorithm>

namespace railward::ladder {
namespace {

constexpr std::size_t deepest_nesting = 60;

template <std::size_t Count>
bool is_among(const Token& token, const std::array<std::string_view, Count>& spellings) {
    return std::ranges::any_of(spellings, [&](std::string_view spelling) { return token.is(spelling); });
}

class Parser {
public:
    Parser(Tokens& tokens, Assembler& assembler) : tokens_(&tokens), assembler_(&assembler) {}

    void statements(const Flow& guard) {
        constexpr auto endings = names("", "END_PROGRAM", "END_IF", "ELSIF", "ELSE");
        while (!is_among(tokens_->peek(), endings)) {
            if (!tokens_->accept(";")) {
                statement(guard);
            }
            if (depth_ == 0) {
                assembler_->end_rung();
            }
        }
    }

    // From here down, each binds more tightly than the one before.
    Value expression() {
        Value first = exclusive();
        if (!tokens_->peek().is("OR")) {
            return first;
        }
        std::vector<Flow> branches{assembler_->power(std::move(first))};
        while (tokens_->accept("OR")) {
            branches.push_back(assembler_->power(exclusive()));
        }
        return {.flow = assembler_->any(std::move(branches))};
    }

private:
    Value exclusive() {
        Value value = series();
        while (tokens_->accept("XOR")) {
            const Flow first = assembler_->power(std::move(value));
            value = {.flow = assembler_->differ(first, assembler_->power(series()))};
        }
        return value;
    }

    Value series() {
        Value value = comparison(true);
        while (tokens_->accept("AND") || tokens_->accept("&")) {
            Flow first = assembler_->power(std::move(value));
            value = {.flow = assembler_->both(std::move(first), assembler_->power(comparison(true)))};
        }
        return value;
    }

    Value comparison(bool of_equality) {
        const auto side = [&] { return of_equality ? comparison(false) : operand(); };
        const auto signs = of_equality ? std::span{comparisons}.first(2) : std::span{comparisons}.subspan(2);
        Value value = side();
        for (;;) {
            const auto sign = std::ranges::find(signs, tokens_->peek().text, &Comparison::sign);
            if (sign == signs.end()) {
                return value;
            }
            tokens_->take();
            value = {.flow = assembler_->compare(*sign, value, side())};
        }
    }

    Value operand() {
        descend();
        Value value = primary();
        --depth_;
        if (const Token& next = tokens_->peek();
            is_among(next, names("+", "-", "*", "/", "**", "MOD", "["))) {
            next.place.refuse("the operator {} cannot be run; use only NOT, AND, OR, XOR and comparisons",
                              next.text);
        }
        return value;
    }

    Value primary() {
        const Token first = tokens_->peek();
        assembler_->at(first.place);
        if (tokens_->accept("NOT")) {
            return {.flow = assembler_->inverse(assembler_->power(operand()))};
        }
        if (tokens_->accept("(")) {
            Value value = expression();
            tokens_->expect(")");
            return value;
        }
        if (first.kind == Token::Kind::literal || first.is("-") || first.is("+")) {
            const Literal literal = take_literal(*tokens_);
            return assembler_->literal(literal, first.kind == Token::Kind::literal
                                                    ? std::string{first.text}
                                                    : std::to_string(literal.value));
        }
        tokens_->take_word("a variable or a value");
        if (tokens_->peek().is("(")) {
            first.place.refuse("the function {} cannot be run; use only NOT, AND, OR, XOR and comparisons",
                               first.text);
        }
        return assembler_->read(first.text);
    }

    void descend() {
        if (++depth_ > deepest_nesting) {
            tokens_->peek().place.refuse(
                "this is nested more than {} deep; split it with a variable of its own", deepest_nesting);
        }
    }

    void statement(const Flow& guard) {
        const Token first = tokens_->take_word("a statement");
        if (is_among(first, names("CASE", "FOR", "WHILE", "REPEAT", "RETURN", "EXIT", "CONTINUE", "JMP"))) {
            first.place.refuse("{} cannot be run; use only assignments, calls of blocks and IF", first.text);
        }
        if (first.is("IF")) {
            choice(guard);
            return;
        }
        if (tokens_->accept("(")) {
            call(first, guard);
        } else {
            tokens_->expect(":=");
            const Value value = expression();
            assembler_->at(first.place);
            assembler_->assign(first.text, value, guard);
        }
        tokens_->expect(";");
    }

    void choice(Flow otherwise) {
        descend();
        do {
            // Sampled, because the branch may change what its own condition reads.
            const Flow condition = assembler_->sampled(assembler_->power(expression()));
            tokens_->expect("THEN");
            statements(assembler_->both(otherwise, condition));
            otherwise = assembler_->both(std::move(otherwise), assembler_->inverse(condition));
        } while (tokens_->accept("ELSIF"));
        if (tokens_->accept("ELSE")) {
            statements(otherwise);
        }
        tokens_->expect("END_IF");
        --depth_;
    }

    void call(const Token& name, const Flow& guard) {
        const Block block = assembler_->symbols().block(name.text, name.place);
        std::vector<Argument> inputs;
        std::vector<std::pair<std::string_view, std::string_view>> outputs;
        for (bool is_first = true; !tokens_->accept(")"); is_first = false) {
            if (!is_first) {
                tokens_->expect(",");
            }
            const std::string_view pin = tokens_->take_word("the name of a pin, as in IN := Start,").text;
            if (tokens_->accept("=>")) {
                outputs.emplace_back(pin, tokens_->take_word("a variable").text);
            } else {
                tokens_->expect(":=");
                inputs.push_back({pin, expression()});
            }
        }
        assembler_->at(name.place);
        assembler_->call(block, inputs, guard);
        for (const auto& [pin, variable] : outputs) {
            assembler_->assign(variable, assembler_->output(block, pin), guard);
        }
    }

    Tokens* tokens_;
    Assembler* assembler_;
    std::size_t depth_ = 0;
};

}  // namespace

void assemble_statements(Tokens& tokens, Assembler& assembler) {
    Parser{tokens, assembler}.statements({});
}

Value assemble_expression(std::string_view text, Assembler& assembler) {
    const Place place = assembler.place();
    Tokens tokens{text, place};
    Value value = Parser{tokens, assembler}.expression();
    if (tokens.peek().kind != Token::Kind::end) {
        tokens.refuse_next("the end of the expression");
    }
    assembler.at(place);
    return value;
}

Literal take_literal(Tokens& tokens) {
    const bool is_negative = tokens.accept("-");
    if (!is_negative) {
        tokens.accept("+");
    }
    const Token& next = tokens.peek();
    if (next.kind != Token::Kind::literal ||
        (is_negative && (next.type != Type::integer || next.value < 0))) {
        tokens.refuse_next(is_negative ? "a whole number" : "a plain value such as TRUE, 3 or T#2s");
    }
    const Token token = tokens.take();
    return {token.type, is_negative ? -token.value : token.value};
}

}  // namespace railward::ladder
