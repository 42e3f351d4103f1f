#include "tools/svg/drawing.hpp"

#include <fmt/core.h>

namespace railward::svg {
namespace {

double round_step(double least) {
    const double decade = std::pow(10, std::floor(std::log10(least)));
    for (const double multiple : {1, 2, 5}) {
        if (multiple * decade >= least) {
            return multiple * decade;
        }
    }
    return 10 * decade;
}

std::string escaped(std::string_view plain) {
    std::string markup;
    for (const char letter : plain) {
        const bool special = letter == '&' || letter == '<' || letter == '>';
        markup += special ? fmt::format("&#{};", int{letter}) : std::string{letter};
    }
    return markup;
}

}  // namespace

Axis::Axis(Interval<double> values, double most_ticks, Interval<double> pixels)
    : step_(round_step(values.width() / most_ticks)),
      values_{std::floor(values.low / step_) * step_, std::ceil(values.high / step_) * step_},
      pixels_(pixels) {}

std::vector<double> Axis::ticks() const {
    std::vector<double> found;
    for (long i = 0; i <= std::lround(values_.width() / step_); ++i) {
        found.push_back(values_.low + static_cast<double>(i) * step_);
    }
    return found;
}

std::string opening(int width, int height, std::string_view title, std::string_view styles) {
    return fmt::format(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {0} {1}' width='{0}' height='{1}' role='img'>\n"
        "<title>{2}</title>\n{3}<rect width='{0}' height='{1}' fill='white'/>\n",
        width, height, escaped(title), styles);
}

std::string text(double x, double y, std::string_view style, std::string_view content) {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' class='{}'>{}</text>\n", x, y, style, escaped(content));
}

std::string upright_text(double y, std::string_view content) {
    return fmt::format("<g transform='rotate(-90)'>{}</g>\n", text(-y, 24, "middle", content));
}

std::string line(double x1, double y1, double x2, double y2, std::string_view style) {
    return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' class='{}'/>\n", x1, y1, x2, y2, style);
}

}  // namespace railward::svg
