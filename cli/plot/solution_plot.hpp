#pragma once

#include <string>
#include <vector>

#include "plot/chart.hpp"
#include "plot/view.hpp"
#include "sincconv/outcome.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {

/// A picture of what was computed, as SVG.
std::string plot_solution(const ProblemFile& file, const Outcome& outcome, const View& view, const std::string& title);

/// Adds each curve to the chart whose first curve is nearest in size, so that none is flattened by another. One that is
/// far from them all starts a copy of `empty`.
void place_by_size(std::vector<Chart>& charts, const std::vector<Curve>& curves, const Chart& empty);

/// The last step of any view: chooses the vertical axes for curves with this relative error, and draws.
std::string draw_view(std::vector<Chart> charts, const View& view, double error, const std::string& title,
                      std::vector<std::string> remarks);

}  // namespace sincconv::cli
