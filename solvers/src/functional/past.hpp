// The accepted panels of a few states, to be read at any time or integrated over.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <utility>
#include <vector>

#include "functional/quadrature.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

/// A panel, or a block of panels of which only the Legendre moments are kept.
struct Stretch {
  Instant start{};
  Instant end{};
  double length = 0;
  bool after_breakpoint = false;
  const Rule* rule = nullptr;        ///< null for a block
  const Stretch* earlier = nullptr;  ///< the two parts of a block
  const Stretch* later = nullptr;

  Matrix values{};               ///< at the rule's nodes, with a column for each state
  Matrix series{};               ///< Legendre coefficients; of a Sinc panel or a block, only those of a projection
  std::vector<double> sizes{};   ///< the mean absolute value of each state
  mutable double retry_lag = 0;  ///< a block that was too rough as a whole is not tried again before this

  /// The states at the points of each rule that has been used on the whole stretch.
  mutable std::vector<std::pair<const Quadrature*, Matrix>> samples{};

  [[nodiscard]] bool is_block() const { return earlier != nullptr; }
  [[nodiscard]] bool is_sinc() const { return rule != nullptr && !rule->is_polynomial(); }
};

class Past {
 public:
  /// With `merge`, panels are also gathered into a binary tree of blocks.
  Past(std::vector<std::size_t> states, const QuadratureRules& rules, bool merge)
      : states_(std::move(states)), rules_(rules), merge_(merge) {}

  /// The next panel begins here. Its start is more exact than the last one's start plus its length.
  void close_at(Instant time);

  /// `values` has the columns of Layout.
  void append(const Panel& panel, const Matrix& values);

  [[nodiscard]] const std::deque<Stretch>& panels() const { return panels_; }

  /// The largest blocks, which cover the past in order.
  [[nodiscard]] std::span<const Stretch* const> roots() const { return roots_; }

  /// The index of the last panel that starts at or before the time, or 0.
  [[nodiscard]] std::size_t find(Instant time) const;

  /// `count` states from `first` on, at points that are given by their shares of the stretch on both sides.
  void read(const Stretch& stretch, std::span<const double> left, std::span<const double> right, std::size_t first,
            std::size_t count, double* out);

  /// All states at the points of a rule on the whole stretch.
  const Matrix& samples(const Stretch& stretch, const Quadrature& rule);

  /// How many numbers are kept.
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  void add_moments(const Stretch& part, Stretch& whole);

  std::vector<std::size_t> states_;
  const QuadratureRules& rules_;
  bool merge_;
  std::deque<Stretch> panels_;
  std::deque<Stretch> blocks_;
  std::vector<const Stretch*> roots_;
  std::size_t size_ = 0;

  Matrix basis_;
  std::vector<double> centred_;
};

}  // namespace sincconv::internal
