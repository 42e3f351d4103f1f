#pragma once

#include <vector>

#include "tools/circuit/recording.hpp"

namespace railward::circuit {

/// The mean power of whole snippets in each of `Snippet::size / 2` bins, from 0 Hz to half the sample rate. A
/// tone shows at its RMS², as a share of full scale. Empty without a snippet.
std::vector<double> mean_spectrum(const std::vector<const Snippet*>& snippets);

}  // namespace railward::circuit
