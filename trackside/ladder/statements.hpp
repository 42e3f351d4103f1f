#pragma once

#include "trackside/ladder/assembler.hpp"
#include "trackside/ladder/tokens.hpp"

// The statements and expressions of Structured Text, which PLCopen files hold too.
namespace railward::ladder {

/// Up to END_PROGRAM or the end of the text.
void assemble_statements(Tokens& tokens, Assembler& assembler);

/// `text` is one expression and nothing else, at the assembler's place.
Value assemble_expression(std::string_view text, Assembler& assembler);

Literal take_literal(Tokens& tokens);

}  // namespace railward::ladder
