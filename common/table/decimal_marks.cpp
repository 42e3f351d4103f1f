#include "common/table/decimal_marks.hpp"

#include "common/table/number.hpp"

namespace railward::table {
namespace {

void add(std::string& marks, char mark) {
    if (marks.find(mark) == std::string::npos) {
        marks += mark;
    }
}

std::string joined(std::string marks, std::string_view more) {
    for (const char mark : more) {
        add(marks, mark);
    }
    return marks;
}

}  // namespace

DecimalMarks::DecimalMarks(char delimiter, const std::vector<const Measure*>& measures)
    : delimiter_(delimiter) {
    for (const Measure* measure : measures) {
        columns_.push_back({measure});
    }
}

void DecimalMarks::note(std::size_t column, std::string_view cell) {
    Evidence& own = columns_[column];
    cell = own.measure ? own.measure->bare(cell) : cell;
    const bool is_fine = own.measure != nullptr && own.measure->is_fine;
    if (!cell.empty() && cell.find_first_not_of("-0123456789") == std::string_view::npos) {
        const std::size_t digits = cell.size() - (cell.front() == '-' ? 1 : 0);
        (digits > 3 ? fine_.has_large_whole : fine_.has_small_whole) |= is_fine && digits > 0;
    } else if (has_doubtful_mark(cell)) {
        fine_.has_padded |= is_fine && cell.back() == '0';
    } else if (const std::optional<char> mark = proven_decimal_mark(cell)) {
        add(own.proven, *mark);
        add(proven_by_any_, *mark);
        if (own.measure) {
            add(proven_by_measures_, *mark);
        }
    }
}

std::optional<DecimalMarks::Verdict> DecimalMarks::settle(std::size_t column, char written) const {
    const std::optional<char> ruled = by_rule(written);
    const std::optional<char> shown = by_evidence(column, written);
    if (ruled) {
        return Verdict{*ruled, ruled == shown};
    }
    return shown ? std::optional{Verdict{*shown}} : std::nullopt;
}

/// Users' tables rely on this rule, so other evidence may cast doubt on it but never overturns it.
std::optional<char> DecimalMarks::by_rule(char written) const {
    if (proven_by_any_.size() == 1) {
        return proven_by_any_.front();
    }
    const bool is_plain = proven_by_any_.empty() && written == '.' && delimiter_ != ';';
    return is_plain ? std::optional{written} : std::nullopt;
}

std::optional<char> DecimalMarks::by_evidence(std::size_t column, char written) const {
    const Evidence& own = columns_[column];
    if (const std::string proven = joined(proven_by_measures_, own.proven); !proven.empty()) {
        return proven.size() == 1 ? std::optional{proven.front()} : std::nullopt;
    }
    // Other columns count only where they agree with the delimiter: a track may be called 2.1.
    const char usual = delimiter_ == ',' ? '.' : ',';
    if (proven_by_any_ == std::string{usual} &&
        std::string_view{",;"}.find(delimiter_) != std::string_view::npos) {
        return usual;
    }
    if (written == '.' && delimiter_ == ',') {
        return proven_by_any_.empty() ? std::optional{'.'} : std::nullopt;
    }
    const bool is_fine = own.measure != nullptr && own.measure->is_fine;
    // Whatever pads 3.600 to three decimals would have padded 880 too.
    const bool groups_thousands = fine_.has_padded && fine_.has_small_whole && !fine_.has_large_whole;
    if (is_fine && groups_thousands && (written == '.' || delimiter_ != ';')) {
        return written == '.' ? ',' : '.';
    }
    const bool is_plain = !is_fine && delimiter_ != ';' && proven_by_any_.find(',') == std::string::npos;
    return is_plain && written == '.' ? std::optional{'.'} : std::nullopt;
}

}  // namespace railward::table
