// The kernel is a polynomial over 24 neighbouring points of the grid. So with Lⱼ the weights of interpolation from the
// points around a time, k(t − s) = Σᵢⱼ Lᵢ(t)·k((i − j)·step)·Lⱼ(s). The integrands are spread with Lⱼ(s), convolved
// with the samples of k, and read off with Lᵢ(t).
#include "operator/history/grid_tail.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "operator/history/discrete_convolution.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

constexpr std::size_t stencil = block_nodes;

/// How many steps the lags between two stencils can differ from the lag between their times, with one to spare.
constexpr double reach = stencil + 1;

/// Points for interpolation in [0, 1], the middle cell, with their barycentric weights.
struct Stencil {
  std::array<double, stencil> nodes{};
  std::array<double, stencil> weights{1};

  constexpr Stencil() {
    for (std::size_t j = 0; j < stencil; ++j) {
      nodes[j] = static_cast<double>(j) + 1 - stencil / 2.0;
      if (j > 0) weights[j] = -weights[j - 1] * static_cast<double>(stencil - j) / static_cast<double>(j);
    }
  }
};

struct Grid {
  KernelProfile kernel;
  double span;
  double step;
  std::vector<double> samples = {};  ///< of the kernel, and 0 at the lags that are too short for the grid
};

class GridTail final : public Tail {
 public:
  GridTail(std::shared_ptr<const Grid> grid, std::size_t columns)
      : grid_(std::move(grid)), coupling_(grid_->kernel), convolution_(grid_->samples, columns) {}

  void add(double distance, const Targets& targets, Matrix& out) override {
    if (has_sources_) read_off(distance, targets, out);
    Instant age = since_start_ + distance;
    for (std::size_t i = start_.size(); i-- > 0; age = age + start_[i].width) {
      coupling_.add(start_[i], age.high, targets, out);
    }
  }

  [[nodiscard]] std::size_t size() const override {
    return convolution_.size() + (start_.empty() ? 0 : start_.size() * start_[0].values.size());
  }
  [[nodiscard]] std::unique_ptr<Tail> clone() const override { return std::make_unique<GridTail>(*this); }

 private:
  void take(const HistoryBlock& block) override {
    // From the very start, stencils would reach to lags beyond the interval, where the kernel is not known.
    if (static_cast<double>(cell_) >= reach) {
      spread(block);
    } else if (!start_.empty() && start_.back().width + block.width <= grid_->span) {
      start_.back() = merged(start_.back(), block);
    } else {
      start_.push_back({block.width, block.values});
    }
    offset_ = offset_ + block.width;
    const double cells = std::max(0.0, std::floor(offset_.high / grid_->step));
    offset_ = offset_ + -cells * grid_->step;
    cell_ += static_cast<std::size_t>(cells);
    if (has_sources_) convolution_.settle(cell_ - stencil / 2);
  }

  /// Finds the stencils of the times origin + length·positions[i], counted from the end of what was absorbed.
  void locate(double origin, double length, std::span<const double> positions) {
    static constexpr Stencil points;
    firsts_.resize(positions.size());
    fractions_.resize(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const double steps = std::max(0.0, ((offset_.high + origin) + length * positions[i]) / grid_->step);
      fractions_[i] = steps - std::floor(steps);
      firsts_[i] = cell_ + static_cast<std::size_t>(steps) + 1 - stencil / 2;
    }
    simd::cardinal_polynomials(points.nodes, points.weights.data(), fractions_, weights_);
  }

  void spread(const HistoryBlock& block) {
    const GaussRule& gauss = gauss_rule(block_nodes);
    locate(block.width, -block.width, gauss.positions);
    const std::size_t first = firsts_.back();
    values_.zero(firsts_.front() + stencil - first, block.values.columns());
    for (std::size_t c = 0; c < values_.columns(); ++c) {
      for (std::size_t q = 0; q < block_nodes; ++q) {
        const double mass = block.width * gauss.weights[q] * block.values(q, c);
        for (std::size_t j = 0; j < stencil; ++j) values_(firsts_[q] - first + j, c) += mass * weights_(q, j);
      }
    }
    convolution_.deposit(first, values_);
    since_start_ = since_start_ + block.width;
    has_sources_ = true;
  }

  void read_off(double distance, const Targets& targets, Matrix& out) {
    locate(distance, targets.length, targets.positions);
    for (std::size_t begin = 0, end = 0; begin < firsts_.size(); begin = end) {
      do ++end;
      while (end < firsts_.size() && firsts_[end] <= firsts_[end - 1] + stencil);
      values_.zero(firsts_[end - 1] + stencil - firsts_[begin], out.columns());
      convolution_.add(firsts_[begin], values_);
      for (std::size_t c = 0; c < out.columns(); ++c) {
        for (std::size_t i = begin; i < end; ++i) {
          double sum = 0;
          for (std::size_t j = 0; j < stencil; ++j) sum += weights_(i, j) * values_(firsts_[i] - firsts_[begin] + j, c);
          out(i, c) += sum;
        }
      }
    }
  }

  std::shared_ptr<const Grid> grid_;
  std::vector<HistoryBlock> start_;  ///< the first blocks, the oldest first
  Instant since_start_;              ///< the width absorbed after them
  Coupling coupling_;
  DiscreteConvolution convolution_;
  bool has_sources_ = false;
  std::size_t cell_ = 0;  ///< what was absorbed ends at cell·step + offset
  Instant offset_;
  std::vector<std::size_t> firsts_;  ///< for each time, the first point of its stencil
  std::vector<double> fractions_;
  Matrix weights_;
  Matrix values_;
};

}  // namespace

TailPlan grid_tail(const KernelProfile& kernel, double from, double length, int variant) {
  const double span = kernel.smooth_span(from);
  const double longest = span / static_cast<double>(variant == 0 ? stencil - 1 : stencil + 1);
  const double unit = std::ldexp(1.0, std::ilogb(longest) - 7);  // with so few bits, multiples of the step are exact
  const auto grid = std::make_shared<Grid>(Grid{kernel, span, std::floor(longest / unit) * unit});
  const auto first = static_cast<std::size_t>(std::ceil(from / grid->step));
  std::vector<double> lags;
  for (std::size_t i = first; static_cast<double>(i) * grid->step <= length; ++i) {
    lags.push_back(static_cast<double>(i) * grid->step);
  }
  grid->samples.resize(first + lags.size());
  kernel.values(lags, std::span(grid->samples).subspan(first));
  return {from + reach * grid->step, span,
          [grid](std::size_t columns) { return std::make_unique<GridTail>(grid, columns); }};
}

}  // namespace sincconv::internal
