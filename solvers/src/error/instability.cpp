#include "error/instability.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace sincconv::internal {
namespace {

using std::numbers::pi;

/// Delays make the determinant wind without end. After this many evaluations the count is given up.
constexpr int max_evaluations = 2000;

bool is_close(std::span<const double> a, std::span<const double> b) {
  constexpr double slack = 0.02;  // a root that so small a change moves across the axis grows slowly
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return std::abs(x - y) <= slack * std::abs(y); });
}

}  // namespace

bool is_moving(const Track& track, const Layout& layout) {
  for (std::size_t k = 0; k < layout.terms; ++k) {
    if (track.solved().magnitude(layout.integrand(k)) > 0) return true;
  }
  return false;
}

// For n Radau nodes, |s|·length may be about n. A Sinc panel does as 8 would.
double fastest_followed(const Panel& panel) {
  return (panel.rule->is_polynomial() ? static_cast<double>(panel.rule->size()) : 8) / panel.length;
}

bool Instability::sees_every_mode(const Layout& layout, const MemoryTerms& memory) {
  return !layout.dynamics().is_large() && layout.system.functionals.empty() && memory.all(&MemoryTraits::has_spectrum);
}

Instability::Instability(const Context& context)
    : context_(context),
      layout_(context.layout.dynamics()),
      shifted_(layout_),
      lu_(layout_.unknowns, shifted_.pattern()),
      slopes_(layout_.entries.size()),
      shifts_(layout_.groups.size()) {}

/// The absolute values of the inverse of ∂R/∂z, which seldom changes. False if it has none.
bool Instability::invert_direct_part() {
  std::fill(shifts_.begin(), shifts_.end(), 0.0);
  shifted_.assemble(slopes_, shifts_, values_);
  if (values_ == direct_) return !inverse_.empty();
  direct_ = values_;
  inverse_.clear();
  if (!lu_.factor(direct_)) return false;
  direct_angle_ = lu_.log_determinant().imag();
  for (std::size_t j = 0; j < layout_.unknowns; ++j) {
    values_.assign(layout_.unknowns, 0.0);
    values_[j] = 1;
    lu_.solve(values_);
    for (const Complex value : values_) inverse_.push_back(std::abs(value.real()));
  }
  return true;
}

/// About the largest gain of the loop through the memory at any |s| ≥ radius. Below 1, no mode is that fast.
double Instability::loop_bound(double radius) {
  for (std::size_t g = 0; g < shifts_.size(); ++g) shifts_[g] = operator_of(g).transform_bound(radius);
  shifted_.assemble(loop_slopes_, shifts_, values_);
  const std::size_t count = layout_.unknowns;
  const auto pattern = shifted_.pattern();
  std::array<double, Layout::most_dense_unknowns> vector{};
  std::fill_n(vector.begin(), count, 1.0);
  double product = 1;
  for (int round = 0; round < 4; ++round) {  // power iteration, of which two rounds settle the units
    std::array<double, Layout::most_dense_unknowns> next{};
    for (std::size_t e = 0; e < pattern.size(); ++e) {
      const double share = values_[e].real() * vector[pattern[e].column];
      for (std::size_t i = 0; i < count; ++i) next[i] += inverse_[i + pattern[e].row * count] * share;
    }
    const double norm = *std::max_element(next.begin(), next.end());
    if (count == 1 || !(norm > 0)) return norm;
    for (std::size_t i = 0; i < count; ++i) vector[i] = next[i] / norm;
    if (round >= 2) product *= norm;
  }
  return std::sqrt(product);
}

/// NaN where it cannot be found.
Complex Instability::log_determinant(Complex s) {
  if (++evaluations_ > max_evaluations) return NAN;
  for (std::size_t g = 0; g < shifts_.size(); ++g) shifts_[g] = operator_of(g).transform(s);
  shifted_.assemble(slopes_, shifts_, values_);
  return lu_.factor(values_) ? lu_.log_determinant() : NAN;
}

/// The change of the determinant's angle along a path, which is bisected until no root can be near.
template <class Path>
double Instability::turn(const Path& path, Sample from, Sample to, int depth) {
  const auto change = [](Sample a, Sample b) {
    return Complex(b.value.real() - a.value.real(), std::remainder(b.value.imag() - a.value.imag(), 2 * pi));
  };
  const double halfway = (from.position + to.position) / 2;
  const Sample middle{halfway, log_determinant(path(halfway))};
  const Complex first = change(from, middle);
  const Complex second = change(middle, to);
  constexpr int deepest = 45;  // halvings, which reach the rounding of the path
  // A root nearby bends the logarithm. Whole turns could hide in a large change of angle, or along many octaves.
  constexpr double most_bend = 0.3;
  constexpr double longest = 4;
  const bool smooth =
      std::abs(first - second) < most_bend && std::abs(first.imag()) < 1 && to.position - from.position < longest;
  if (smooth || depth == deepest || std::isnan(std::norm(first + second))) {
    return std::isnan(std::norm(first + second)) ? NAN : (first + second).imag();
  }
  return turn(path, from, middle, depth + 1) + turn(path, middle, to, depth + 1);
}

/// Whether a mode has |s| > slowest and Re s > least_growth.
bool Instability::has_fast_growth(double slowest, double least_growth) {
  // Beyond `fastest`, the memory turns the determinant by less than half a radian in all.
  constexpr double largest_rate = 1e290;
  double fastest = slowest;
  for (double stride = 4; loop_bound(fastest) > 0.5 / static_cast<double>(layout_.unknowns); stride *= 2) {
    fastest *= stride;
    if (!(fastest < largest_rate)) return false;
  }
  evaluations_ = 0;
  const auto along = [&](const auto& path, double from, double to) {
    const Sample last{to, log_determinant(path(to))};
    return std::pair(turn(path, {from, log_determinant(path(from))}, last, 0), last.value.imag());
  };
  const double corner = std::acos(least_growth / slowest);
  const double arc = along([&](double angle) { return std::polar(slowest, angle); }, 0, corner).first;
  const auto [line, last_angle] = along([&](double height) { return Complex(least_growth, std::exp(height)); },
                                        std::log(slowest * std::sin(corner)), std::log(fastest));
  const double roots = (std::remainder(last_angle - direct_angle_, 2 * pi) - arc - line) / pi;
  return roots > 0.5;
}

bool Instability::is_unresolved(const Track& track) {
  if (!is_moving(track, context_.layout)) return false;
  memory_ = &track.memory();
  const Panel& panel = track.solved().panel;
  const Matrix& entries = track.newton().jacobian().entries();
  const std::size_t node = entries.rows() * 2 / 3;
  for (std::size_t e = 0; e < slopes_.size(); ++e) slopes_[e] = entries(node, context_.layout.entry_of_dynamics(e));
  if (is_close(slopes_, stable_slopes_) || !invert_direct_part()) return false;
  loop_slopes_.resize(slopes_.size());
  for (std::size_t e = 0; e < slopes_.size(); ++e) {
    const JacobianEntry& entry = layout_.system.pattern[e];
    loop_slopes_[e] = entry.row < layout_.unknowns && entry.column < layout_.unknowns ? 0 : std::abs(slopes_[e]);
  }

  const double slowest = fastest_followed(panel);
  if (loop_bound(slowest) < 1) return false;
  // A mode that grows less than this over the rest of the interval stays harmless.
  const double least_growth = 1 / (Instant{context_.interval().end} - panel.start);
  if (!is_close(slopes_, unstable_slopes_)) {
    if (!has_fast_growth(2 * least_growth, least_growth)) {
      stable_slopes_ = slopes_;
      return false;
    }
    unstable_slopes_ = slopes_;
  }
  return has_fast_growth(slowest, least_growth);
}

}  // namespace sincconv::internal
