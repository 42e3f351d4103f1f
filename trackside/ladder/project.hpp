#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "trackside/ladder/assembler.hpp"

namespace railward::ladder {

/// What one source holds. Its programs are assembled only when every source has declared its globals.
struct Project {
    struct Program {
        std::string_view name;
        Place place;
        std::function<void()> assemble;
    };
    /// A configuration's order to run a program.
    struct Instance {
        std::string_view name;
        std::string_view program;
        Place place;
        std::int64_t interval_ms = 0;  ///< of its task, if that has one
        std::int64_t priority = 0;
    };

    std::vector<Program> programs;
    std::vector<Instance> instances;
    std::shared_ptr<const void> document;  ///< that the names lie in, if not in the source
};

inline constexpr std::string_view retain_remark =
    "RETAIN has no effect: these variables begin from their initial values at every start";

// Each declares the source's globals at once. The source must outlive the project.
Project read_plcopen(const Source& source, Assembler& assembler);
Project read_structured_text(const Source& source, Assembler& assembler);

}  // namespace railward::ladder
