#include "tools/circuit/spectrum.hpp"

#include <numbers>

namespace railward::circuit {
namespace {

using Complex = std::complex<double>;
constexpr std::size_t size = Snippet::size;

/// Stockham's fast Fourier transform. `roots` are those of unity, clockwise.
void transform(std::vector<Complex>& values, const std::vector<Complex>& roots) {
    std::vector<Complex> next(size);
    for (std::size_t run = 1; run < size; run *= 2) {
        for (std::size_t i = 0; i < size / 2; ++i) {
            const std::size_t group = i / run * run;
            next[i + group] = values[i] + values[i + size / 2];
            next[i + group + run] = (values[i] - values[i + size / 2]) * roots[group];
        }
        values.swap(next);
    }
}

}  // namespace

std::vector<double> mean_spectrum(const std::vector<const Snippet*>& snippets) {
    std::vector<Complex> roots(size);
    for (std::size_t i = 0; i < size; ++i) {
        roots[i] = std::polar(1.0, -2 * std::numbers::pi * static_cast<double>(i) / size);
    }
    std::vector<double> power(snippets.empty() ? 0 : size / 2);
    std::vector<Complex> values(size);
    for (const Snippet* snippet : snippets) {
        for (std::size_t i = 0; i < size; ++i) {
            values[i] = snippet->samples.at(i) * (1 - roots[i].real()) / size;  // in a Hann window
        }
        transform(values, roots);
        for (std::size_t i = 0; i < power.size(); ++i) {
            power[i] += 2 * std::norm(values[i]) / static_cast<double>(snippets.size());
        }
    }
    return power;
}

}  // namespace railward::circuit
