#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/units/interval.hpp"

// The parts of a plot. A `style` is a list of CSS classes.
namespace railward::svg {

/// Maps a range, widened to round numbers, to pixels.
class Axis {
public:
    Axis(Interval<double> values, double most_ticks, Interval<double> pixels);

    double operator()(double value) const {
        return pixels_.low + pixels_.width() * (value - values_.low) / values_.width();
    }
    Interval<double> values() const { return values_; }
    Interval<double> pixels() const { return pixels_; }
    std::vector<double> ticks() const;

private:
    double step_;
    Interval<double> values_;
    Interval<double> pixels_;
};

/// Up to and with a white background. The caller closes the `svg` element.
std::string opening(int width, int height, std::string_view title, std::string_view styles);

std::string text(double x, double y, std::string_view style, std::string_view content);
/// At the left edge, in the style `middle`.
std::string upright_text(double y, std::string_view content);
std::string line(double x1, double y1, double x2, double y2, std::string_view style);

}  // namespace railward::svg
