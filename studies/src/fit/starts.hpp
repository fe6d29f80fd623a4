// Searches from several starts: where they begin, and which of them end in the same place.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fit/descent.hpp"

namespace sincconv::studies {

/// The guesses, and then a Latin hypercube with a fixed seed. A parameter that lacks a bound ranges over a factor of 30
/// either way from its guess.
std::vector<std::vector<double>> starts_of(std::span<const FitParameter> vary, const std::vector<double>& guesses,
                                           std::size_t count);

/// For each start, the first one that agrees with it to five digits. One search serves them all.
std::vector<std::size_t> leaders_of(const std::vector<std::vector<double>>& starts);

/// The lowest. Of those that are as low within the noise, it is the first that converged.
std::size_t best_of(const std::vector<Arrival>& arrivals);

/// The different minima, that of `best` first if it converged, and then the lowest.
std::vector<FitMinimum> minima_of(const std::vector<Arrival>& arrivals, std::size_t best);

}  // namespace sincconv::studies
