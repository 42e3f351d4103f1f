#include "gateway/trips/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "gateway/trips/lanes.hpp"
#include "gateway/trips/markup.hpp"
#include "gateway/trips/words.hpp"

namespace railward::trips {
namespace {

constexpr double width = 720;

struct Dot {
    double x = 0;
    double y = 0;
};

/// Draws a line through many dots, and leaves out those that the eye could not tell apart.
class Pen {
public:
    void draw_to(Dot dot) {
        if (!last_ || std::abs(dot.x - last_->x) + std::abs(dot.y - last_->y) >= 0.6) {
            path_ += fmt::format("{}{:.1f} {:.1f}", last_ ? 'L' : 'M', dot.x, dot.y);
            last_ = dot;
        }
    }
    void lift() { last_.reset(); }
    std::string svg(std::string_view style) const {
        return fmt::format(R"(<path class="{}" d="{}"/>)", style, path_);
    }

private:
    std::string path_;
    std::optional<Dot> last_;
};

std::string label(Dot at, std::string_view style, std::string_view text) {
    return fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, at.x, at.y,
                       escaped(text));
}

std::string rule(Dot from, Dot to, std::string_view style) {
    return fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", style, from.x, from.y, to.x,
                       to.y);
}

std::string picture(double height, std::string_view description, std::string_view content) {
    return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)", width, height,
                       description, content);
}

/// The least of 1, 2, 5, 10, 20... that is no less.
double round_step(double least) {
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (power * factor >= least) {
            return power * factor;
        }
    }
    return power * 10;
}

class Chart {
public:
    Chart(const Dossier& dossier, std::int64_t from_ms, std::int64_t to_ms) : dossier_(&dossier) {
        const std::size_t first = dossier.sample_at(from_ms);
        samples_ = std::span{dossier.log.samples}.subspan(
            first, std::max(dossier.sample_at(to_ms), first) - first + 1);
        from_ms_ = samples_.front().at_ms;
        length_ms_ = std::max<std::int64_t>(samples_.back().at_ms - from_ms_, 1000);
        for (const trip::Sample& sample : samples_) {
            top_kmh_ = std::max(
                {top_kmh_, std::abs(sample.speed_kmh.value_or(0)), sample.permitted_kmh.value_or(0)});
        }
        top_kmh_ = std::min(top_kmh_, 500.0) * 1.05;
    }

    std::string svg() const {
        std::string content = speed_axis() + time_axis() + curve(&trip::Sample::permitted_kmh, "permitted") +
                              curve(&trip::Sample::speed_kmh, "speed") + brakes() + legend();
        const auto titles = names("Aspect", "Mode", "Alert", "EPV");
        for (std::size_t row = 0; row < titles.size(); ++row) {
            content += lane(static_cast<Lane>(row), titles.at(row));
        }
        return picture(lanes_top + 4 * lane_height, "Speed and permitted speed against time", content);
    }

private:
    static constexpr double left = 48;
    static constexpr double right = width - 22;
    static constexpr double top = 18;
    static constexpr double bottom = 168;
    static constexpr double lanes_top = 188;
    static constexpr double lane_height = 16;

    double x_of(std::int64_t at_ms) const {
        return left +
               (right - left) * static_cast<double>(at_ms - from_ms_) / static_cast<double>(length_ms_);
    }
    double y_of(double kmh) const {
        return bottom - (bottom - top) * std::min(std::abs(kmh) / top_kmh_, 1.0);
    }

    std::string speed_axis() const {
        std::string svg = label({left - 6, 10}, "end", "km/h");
        const int step = static_cast<int>(round_step(top_kmh_ / 7));
        for (int kmh = 0; kmh <= top_kmh_; kmh += step) {
            svg += rule({left, y_of(kmh)}, {right, y_of(kmh)}, "grid") +
                   label({left - 6, y_of(kmh) + 3}, "end", std::to_string(kmh));
        }
        return svg;
    }

    std::string time_axis() const {
        std::int64_t step = 1000;
        for (const int factor : {2, 5, 3, 2, 2, 5, 3, 2}) {
            step *= step * 9 < length_ms_ ? factor : 1;
        }
        step = std::max(step, length_ms_ / 9 / step * step);
        const std::int64_t first = from_ms_ + step - (dossier_->entry.started_ms + from_ms_) % step;
        std::string svg;
        for (std::int64_t at_ms = first; at_ms <= from_ms_ + length_ms_; at_ms += step) {
            const std::string time = dossier_->time_of(at_ms);
            svg += rule({x_of(at_ms), top}, {x_of(at_ms), bottom}, "grid") +
                   label({x_of(at_ms), bottom + 13}, "middle", time.substr(time.find('T') + 1, 8));
        }
        return svg;
    }

    std::string curve(std::optional<double> trip::Sample::* kmh, std::string_view style) const {
        Pen pen;
        for (const trip::Sample& sample : samples_) {
            sample.*kmh ? pen.draw_to({x_of(sample.at_ms), y_of(*(sample.*kmh))}) : pen.lift();
        }
        return pen.svg(style);
    }

    std::string brakes() const {
        std::string svg;
        for (const trip::Event& event : dossier_->log.events) {
            if (is_brake(event) && event.at_ms >= from_ms_ && event.at_ms <= from_ms_ + length_ms_) {
                svg += rule({x_of(event.at_ms), top}, {x_of(event.at_ms), bottom}, "brake");
            }
        }
        return svg;
    }

    static std::string legend() {
        std::string svg;
        double x = right - 215;
        for (const char* name : {"speed", "brake", "permitted"}) {
            svg += rule({x, 7}, {x + 20, 7}, name) + label({x + 24, 10}, "", name);
            x += 70;
        }
        return svg;
    }

    std::string lane(Lane which, std::string_view title) const {
        const double y = lanes_top + static_cast<double>(slot(which)) * lane_height;
        std::string svg = label({left - 6, y + 10.5}, "end", title);
        const std::vector<Band> bands = bands_of(which, samples_);
        for (std::size_t at = 0; at < bands.size(); ++at) {
            const Band& band = bands[at];
            const double from = x_of(samples_[band.first_sample].at_ms);
            const double to =
                at + 1 < bands.size() ? x_of(samples_[bands[at + 1].first_sample].at_ms) : right;
            svg += fmt::format(R"(<rect class="is-{}" x="{:.1f}" y="{}" width="{:.1f}" height="14"/>)",
                               escaped(band.state), from, y, std::max(to - from, 0.6));
            std::string words = band.state == "none" ? "" : band.state;
            std::ranges::replace(words, '_', ' ');
            words = band.signal.empty() ? words : fmt::format("{}: {}", band.signal, words);
            if (to - from > 5.2 * static_cast<double>(words.size()) + 6) {
                svg += label({from + 3, y + 10.5}, "band", words);
            }
        }
        return svg;
    }

    const Dossier* dossier_;
    std::span<const trip::Sample> samples_;
    std::int64_t from_ms_ = 0;
    std::int64_t length_ms_ = 0;
    double top_kmh_ = 20;
};

/// Lays the earth around a trip flat, with north up.
class Sheet {
public:
    static constexpr double height = 230;

    explicit Sheet(std::span<const GeoPoint> course) {
        const auto [south, north] = std::ranges::minmax(course, {}, &GeoPoint::lat);
        const auto [west, east] = std::ranges::minmax(course, {}, &GeoPoint::lon);
        centre_ = {(south.lat + north.lat) / 2, (west.lon + east.lon) / 2};
        shrinking_ = std::cos(centre_.lat * std::numbers::pi / 180);
        metres_per_dot_ = std::max({(north.lat - south.lat) * degree_m / (height - 50),
                                    (east.lon - west.lon) * degree_m * shrinking_ / (width - 50), 1.0});
    }

    Dot operator()(GeoPoint at) const {
        return {width / 2 + (at.lon - centre_.lon) * degree_m * shrinking_ / metres_per_dot_,
                height / 2 - (at.lat - centre_.lat) * degree_m / metres_per_dot_};
    }

    static bool holds(Dot dot) { return dot.x >= 0 && dot.x <= width && dot.y >= 0 && dot.y <= height; }

    std::string scale() const {
        const double metres = round_step(50 * metres_per_dot_);
        return rule({12, height - 10}, {12 + metres / metres_per_dot_, height - 10}, "scale") +
               label({12, height - 15}, "", say_distance(metres) + "; north is up");
    }

private:
    static constexpr double degree_m = 111'200;

    GeoPoint centre_;
    double shrinking_ = 1;
    double metres_per_dot_ = 1;
};

std::optional<GeoPoint> place_of(const trip::Sample& sample) {
    return sample.lat && sample.lon ? std::optional{GeoPoint{*sample.lat, *sample.lon}} : std::nullopt;
}

std::string draw_line(const Line& line, const Sheet& sheet) {
    Pen pen;
    for (const Track& track : line.data().tracks) {
        for (const Vertex& vertex : track.vertices) {
            pen.draw_to(sheet(vertex.at));
        }
        pen.lift();
    }
    std::string svg = pen.svg("track");
    std::vector<Dot> labelled;
    for (const Signal& signal : line.data().signals) {
        const Dot dot = sheet(line.where(signal.place));
        const auto is_in_the_way = [&](Dot other) {
            return std::abs(other.x - dot.x) < 50 && std::abs(other.y - dot.y) < 12;
        };
        if (Sheet::holds(dot) && std::ranges::none_of(labelled, is_in_the_way)) {
            labelled.push_back(dot);
            svg += fmt::format(R"(<circle class="signal" cx="{:.1f}" cy="{:.1f}" r="3"/>)", dot.x, dot.y) +
                   label({dot.x + 7, dot.y + 3}, "", signal.name.empty() ? signal.id : signal.name);
        }
    }
    return svg;
}

}  // namespace

std::string speed_chart(const Dossier& dossier, std::int64_t from_ms, std::int64_t to_ms) {
    return Chart{dossier, from_ms, to_ms}.svg();
}

std::string sketch_map(const Dossier& dossier, const Line* line, std::span<const std::int64_t> moments_ms) {
    std::vector<GeoPoint> course;
    for (const trip::Sample& sample : dossier.log.samples) {
        if (const auto place = place_of(sample)) {
            course.push_back(*place);
        }
    }
    if (course.empty()) {
        return "";
    }
    const Sheet sheet{course};
    Pen pen;
    for (const trip::Sample& sample : dossier.log.samples) {
        const auto place = place_of(sample);
        place ? pen.draw_to(sheet(*place)) : pen.lift();
    }
    const Dot start = sheet(course.front());
    std::string content =
        fmt::format(R"(<rect class="sheet" width="{}" height="{}"/>)", width, Sheet::height) +
        (line ? draw_line(*line, sheet) : "") + pen.svg("course") + sheet.scale() +
        label({start.x - 7, start.y + 3}, "end", "start");
    for (std::size_t at = 0; at < moments_ms.size(); ++at) {
        if (const auto place = place_of(dossier.log.samples[dossier.sample_at(moments_ms[at])])) {
            const Dot dot = sheet(*place);
            content +=
                fmt::format(R"(<circle class="incident" cx="{:.1f}" cy="{:.1f}" r="7"/>)", dot.x, dot.y) +
                label({dot.x, dot.y + 3.5}, "middle numeral", std::to_string(at + 1));
        }
    }
    return picture(Sheet::height, "Map of the trip, with its incidents numbered", content);
}

}  // namespace railward::trips
