// Which outputs are unbounded at a breakpoint, and how much of an error next to one can be seen at all.
//
// The evidence is how a column's size changes as the panel that touches the breakpoint shrinks.
#pragma once

#include <cstddef>
#include <vector>

#include "collocation/placement.hpp"
#include "collocation/solved_panel.hpp"
#include "error/scales.hpp"
#include "error/tails.hpp"

namespace sincconv::internal {

class Singularities {
 public:
  /// It tells `scales` what it finds.
  Singularities(const Layout& layout, Scales& scales);

  /// Call it for each panel tried, with its coarse solution. While `switching`, the outputs may take either side of a
  /// jump.
  void watch(const Placement& placement, bool switching, const SolvedPanel& coarse, const Tails& tails);

  /// Call it before Scales::accept.
  void accept(const SolvedPanel& solved, double tolerance);

  /// See OutputReport.
  [[nodiscard]] double visibility(std::size_t output, const SolvedPanel& solved) const;

  /// The same for the global estimate. A panel on which a switch flickers need not resolve an output, but only a jump
  /// excuses its error.
  [[nodiscard]] double final_visibility(std::size_t output, const SolvedPanel& solved) const;

  /// The same for a column that may be unbounded.
  [[nodiscard]] double visibility_if_unbounded() const;

  // Of the accepted panel.
  [[nodiscard]] bool infinite_at_start(std::size_t output) const { return at_breakpoint_ && growth_[output].diverging; }
  [[nodiscard]] bool jumps_at_start(std::size_t output) const { return at_breakpoint_ && growth_[output].jumps; }

  /// After accept(): whether the output nears its limit at t = 0 too slowly for any panel to show it, as 1/log t does.
  [[nodiscard]] bool is_beyond_reach(std::size_t output) const { return growth_[output].beyond_reach; }

  /// Whether the panel is at a switch, and so short that rounding may flip that back and forth.
  [[nodiscard]] bool is_flickering() const;
  [[nodiscard]] bool infinite_at_end(std::size_t output, const SolvedPanel& solved) const {
    return scales_.is_unbounded(output) && grows_towards_end(output, solved);
  }

  /// Whether some output leaves a non-zero value at the breakpoint by a jump, where it should be continuous.
  [[nodiscard]] bool is_discontinuous() const;

  /// Whether the area under some integrand stayed as the panel at the breakpoint shrank, as at a pole or an impulse.
  [[nodiscard]] bool is_not_integrable() const { return not_integrable_; }

  /// Whether some output is now far above its mean so far, and as large as it ever was.
  [[nodiscard]] bool is_surging(const SolvedPanel& solved) const;

 private:
  struct Growth {
    double magnitude = 0;
    double slope = 0;             ///< against the logarithm of the length
    double before_shrinking = 0;  ///< its size on the last panel that was not short
    double before_collapse = 0;   ///< its peak up to the last panel that was not far shorter than the time before it
    double miss = 0;              ///< of its known value at the breakpoint
    bool discontinuous = false;   ///< whether that miss does not shrink
    bool jumps = false;           ///< the same for a value that was only assumed
    bool diverging = false;
    bool beyond_reach = false;
  };

  [[nodiscard]] bool is_blind() const;
  [[nodiscard]] double visible_share(double blind) const;
  [[nodiscard]] bool grows_towards_end(std::size_t output, const SolvedPanel& solved) const;
  void compare_with_longer(const SolvedPanel& coarse, const Tails& tails);
  void weigh_integrands(const SolvedPanel& coarse);

  const Layout& layout_;
  Scales& scales_;

  Placement placement_;
  bool switching_ = false;
  double offset_ = 0;
  bool at_breakpoint_ = true;
  double between_times_ = 1;   ///< its length in units of the spacing of doubles, if it holds none; otherwise 1
  double watched_length_ = 0;  ///< of the last panel tried from this breakpoint
  std::vector<Growth> growth_;
  std::vector<double> last_shapes_;  ///< of the integrands, on that panel
  std::vector<double> last_areas_;
  bool not_integrable_ = false;
};

}  // namespace sincconv::internal
