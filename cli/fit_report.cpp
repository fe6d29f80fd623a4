#include "fit_report.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

using internal::to_text;
using Rows = std::vector<std::vector<std::string>>;

constexpr int value_digits = 6;

/// The first column to the left, and the others to the right.
std::string aligned(const Rows& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], display_width(row[k]));
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string room(widths[k] - display_width(row[k]), ' ');
      text += k == 0 ? row[k] + room : "  " + room + row[k];
    }
    text += '\n';
  }
  return text;
}

/// At least `least` digits, and enough to show two of the error.
std::string within(double value, double error, int least) {
  constexpr double most = 12;
  const double needed = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(error)) + 2;
  return to_text(value, needed > least ? static_cast<int>(std::min(needed, most)) : least);
}

std::string parameters_of(const FitResult& result) {
  Rows rows{{"parameter", "value", "standard error", "95% interval"}};
  for (const auto& [name, value, error, low, high] : result.parameters) {
    const bool known = std::isfinite(error);
    rows.push_back({name, within(value, error, value_digits), known ? to_text(error, 3) : "-",
                    known ? within(low, error, 3) + " to " + within(high, error, 3) : "-"});
  }
  return aligned(rows);
}

std::string correlations_of(const FitResult& result) {
  std::vector<std::size_t> known;
  for (std::size_t k = 0; k < result.parameters.size(); ++k) {
    if (std::isfinite(result.correlation[k][k])) known.push_back(k);
  }
  if (known.size() < 2) return "";
  Rows rows{{"correlation"}};
  for (std::size_t a = 1; a < known.size(); ++a) {
    rows.front().push_back(result.parameters[known[a - 1]].name);
    auto& row = rows.emplace_back(1, result.parameters[known[a]].name);
    for (std::size_t b = 0; b < a; ++b) {
      std::array<char, 16> cell{};
      const double value = result.correlation[known[a]][known[b]];
      row.emplace_back(cell.begin(), std::to_chars(cell.begin(), cell.end(), value, std::chars_format::fixed, 3).ptr);
    }
  }
  return '\n' + aligned(rows);
}

std::string minima_of(const FitResult& result) {
  constexpr std::size_t most_shown = 8;
  if (result.minima.size() < 2) return "";
  Rows rows{{"minimum", "starts", "sum of squares"}};
  for (const FittedParameter& parameter : result.parameters) rows.front().push_back(parameter.name);
  for (std::size_t k = 0; k < std::min(result.minima.size(), most_shown); ++k) {
    const FitMinimum& minimum = result.minima[k];
    rows.push_back({std::to_string(k + 1), std::to_string(minimum.starts), to_text(minimum.residual_sum_of_squares)});
    for (const double value : minimum.values) rows.back().push_back(to_text(value, value_digits));
  }
  return '\n' + aligned(rows);
}

}  // namespace

std::string fit_report(const FitResult& result, const FitPlan& plan) {
  std::size_t points = 0;
  std::size_t skipped = 0;
  for (const Observation& observation : plan.observe) {
    points += observation.times.size();
    skipped += observation.skipped;
  }
  return (result.ok() ? "" : "not converged; the best point so far:\n") + parameters_of(result) +
         correlations_of(result) + minima_of(result) + "\nresidual sum of squares " +
         to_text(result.residual_sum_of_squares) + ", from " + counted(points, "point") + " with " +
         counted(result.degrees_of_freedom, "degree") + " of freedom" +
         (skipped > 0 ? "; " + counted(skipped, "empty cell") + " skipped" : "") + "\n";
}

}  // namespace sincconv::cli
