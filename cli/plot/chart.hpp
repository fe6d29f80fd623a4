// Line charts as SVG.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sincconv::cli {

/// Points that are not finite, or not positive on a logarithmic axis, leave a gap. Curves of one name look alike and
/// share their place in the legend.
struct Curve {
  std::string name;
  std::vector<double> x;
  std::vector<double> y;
  bool points = false;  ///< markers, and no line
};

struct Chart {
  std::string x_label{};
  std::string y_label{};
  bool log_x = false;
  bool log_y = false;
  bool markers = false;  ///< on every line
  std::vector<Curve> curves{};
  bool tight_x = true;  ///< lines run from edge to edge
};

/// The most curves that one picture tells apart.
inline constexpr std::size_t max_curves = 12;

/// A picture of the charts, one above the other, with a remark under the title. Any text is safe.
std::string draw(const std::string& title, const std::string& remark, const std::vector<Chart>& charts);

}  // namespace sincconv::cli
