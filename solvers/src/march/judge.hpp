// Local error control: how well a panel resolves the outputs and the integrands.
//
// It steers the mesh and nothing else. Whether the tolerance was met is for GlobalError to say.
#pragma once

#include <span>
#include <vector>

#include "march/track.hpp"

namespace sincconv::internal {

/// The errors of a panel, relative to the sizes of what they are errors of.
struct LocalError {
  double total = 0;
  double left_end = 0;     ///< the part that comes from missing the known value at its start
  double own_measure = 0;  ///< the worst error relative to the largest size of its column
  bool noisy = false;      ///< whether measured noise could account for the worst error
};

class Judge {
 public:
  /// A column is measured against its size on the panel, or `reliance` times its size elsewhere if that is larger.
  /// With `foresight`, that includes what panels that were too long have shown.
  Judge(const Context& context, double reliance, bool foresight);

  /// Makes panels follow an output to two digits however far it has decayed, so that any new growth is resolved. Unless
  /// `to_the_end`, that stops just above the rounding of its peak.
  void follow_dips(double tolerance, bool to_the_end);

  /// Call it for each panel before assessing it. While `switching`, the outputs may take either side of a jump.
  void place(const Placement& placement, bool switching);

  /// An error below `matters` may be overstated, to save work.
  LocalError assess(Track& track, double matters);

  /// Discounts the noise in this track's panel from later assessments, until forget_noise(). Noise far above any before
  /// may come from the panel being too long, so it is believed only as `setbacks` show that shortening does not help.
  void measure_noise(Track& track, int setbacks);
  static constexpr int convincing_setbacks = 5;
  void forget_noise();
  [[nodiscard]] bool knows_noise() const { return knows_noise_; }
  [[nodiscard]] double noise(std::size_t column) const { return noise_[column]; }

  /// Whether the noise of some column is above this share of it.
  [[nodiscard]] bool noise_exceeds(double share, const Track& track) const;

  /// Learns from the coarse solution of a panel, before it is assessed: which outputs grow towards a breakpoint.
  void watch(const Track& track);

  /// Learns from a panel that is too long how large the solution will become. Only the first from each start counts.
  void look_ahead(const Track& track);

  /// The same from a panel over all that remains.
  void take_sizes(const Track& track, double length, bool trusted);

  void accept(const Track& track, const Track& crudest, double tolerance);

  /// The share of an output's error on this panel that can be seen at times that a double can tell apart.
  [[nodiscard]] double visibility(std::size_t output, const Track& track) const;

  /// The error of an output's interpolant that comparing two rules may miss.
  [[nodiscard]] double hidden_error(std::size_t output, const Track& track) const;

  [[nodiscard]] bool unbounded(std::size_t output) const { return growth_[output].unbounded; }
  [[nodiscard]] bool infinite_at_start(std::size_t output) const { return first_ && growth_[output].diverging; }

  /// Whether an output has kept growing while the panels shrank to nothing before a breakpoint.
  [[nodiscard]] bool soars(std::size_t output, const Track& track) const;

  /// What an output's error is measured against, with the given reliance on its size elsewhere.
  [[nodiscard]] double scale(std::size_t output, const Track& track, double reliance) const;

  /// Whether some output leaves a non-zero value at the breakpoint by a jump, where it should be continuous.
  [[nodiscard]] bool jumping() const;

  /// Whether some output is now far above its mean so far, and as large as it ever was.
  [[nodiscard]] bool exploding(const Track& track) const;

  /// The most by which a size that was foreseen and relied on exceeds the largest that a state has reached.
  [[nodiscard]] double overrating() const;

  /// For Newton's method.
  [[nodiscard]] std::span<const double> state_floors() const { return floors_; }

 private:
  /// How an output's size changes as the first panel after a breakpoint shrinks.
  struct Growth {
    double magnitude = 0;
    double slope = 0;             ///< against the logarithm of the length
    double before_shrinking = 0;  ///< its size on the last panel that was not short
    double before_collapse = 0;   ///< its peak up to the last panel that was not far shorter than the time before it
    double miss = 0;              ///< of its known value at the breakpoint
    bool jumping = false;         ///< whether that miss does not shrink
    bool diverging = false;
    bool unbounded = false;
  };

  [[nodiscard]] double mean(std::size_t column) const { return elapsed_ > 0 ? masses_[column] / elapsed_ : 0; }
  [[nodiscard]] double local_scale(std::size_t output, const Track& track) const;
  [[nodiscard]] double visible_share(double blind) const;
  [[nodiscard]] double noise_level(std::size_t column, const Track& track) const;
  [[nodiscard]] double left_miss(std::size_t column, const Track& track) const;
  [[nodiscard]] double later_share(std::size_t group, const Track& track) const;
  [[nodiscard]] double memory_scale(std::size_t term, const Track& track) const;
  void weigh_singularities(const Track& track);
  void update_floors();

  const Context& context_;
  const Layout& layout_;
  double reliance_;
  bool foresight_;
  double dip_factor_ = 0;  ///< the largest scale, over an output's size on the panel; 0 for no limit
  double dip_floor_ = 0;   ///< over its peak

  Placement placement_;
  bool switching_ = false;
  double offset_ = 0;
  bool first_ = true;          ///< whether the panel starts at a breakpoint
  double between_times_ = 1;   ///< its length in units of the spacing of doubles, if it holds none; otherwise 1
  double watched_length_ = 0;  ///< of the last panel tried from this breakpoint
  bool looked_ahead_ = false;

  double elapsed_ = 0;
  std::vector<double> peaks_;  ///< these have the columns of Layout
  std::vector<double> masses_;
  std::vector<double> last_details_;
  std::vector<double> last_shapes_;  ///< of the integrands, on the last panel tried from a breakpoint
  std::vector<double> expected_;
  std::vector<double> expected_masses_;
  std::vector<double> noise_;
  std::vector<double> discounts_;
  std::vector<double> usual_noise_;  ///< what accepted panels have had discounted lately
  bool knows_noise_ = false;
  std::vector<double> floors_;
  std::vector<double> spoiled_;  ///< the error that each integrand causes in its memory term
  std::vector<Growth> growth_;
  bool any_unbounded_ = false;
};

}  // namespace sincconv::internal
