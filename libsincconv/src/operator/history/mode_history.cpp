#include "operator/history/mode_history.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "operator/history/panel_memo.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {
namespace {

/// Points and weights on [0, 1], with each point's distances to both ends.
struct Quadrature {
  std::vector<double> left;
  std::vector<double> right;
  std::vector<double> weights;

  /// Adds a rule for the stretch from `near` to `far` before the end.
  void add(std::span<const double> from_start, std::span<const double> to_end, std::span<const double> unit_weights,
           double near, double far) {
    for (std::size_t q = 0; q < unit_weights.size(); ++q) {
      left.push_back((1 - far) + (far - near) * from_start[q]);
      right.push_back(near + (far - near) * to_end[q]);
      weights.push_back((far - near) * unit_weights[q]);
    }
  }
};

/// A rule for exp(−rate·(1 − s)) times the basis of `rule`, for all the rates at once.
Quadrature mode_quadrature(const Rule& rule, std::span<const Complex> rates) {
  constexpr double dead = 45;       // exp(−45) is below rounding
  constexpr double resolved = 12;   // the |rate|·width that a piece integrates to rounding beside a polynomial
  constexpr double sinc_piece = 4;  // the ratio of the ends of a piece, towards either end of a Sinc panel
  const Rule& piece = radau_rule(max_radau_nodes);
  Matrix piece_weights(1, piece.size());  // those of the mean, which is the first Legendre coefficient
  for (std::size_t j = 0; j < piece.size(); ++j) piece_weights(0, j) = piece.decay_map()(0, j);
  Quadrature quadrature;
  for (double near = 0; near < 1;) {
    double fastest = 0;
    for (const Complex rate : rates) fastest = std::max(fastest, rate.real() * near < dead ? std::abs(rate) : 0);
    if (fastest == 0 && near > 0) break;
    double far = std::min(1.0, near + resolved / fastest);
    if (!rule.is_polynomial() && far * sinc_piece > sinc_piece - 1 + near) {
      if (far == 1) {
        constexpr double step = 1.0 / 16;
        constexpr int count = 52;  // reaches 1e-17 from the ends
        const SincNodes points(Map::de, step, count, count);
        quadrature.add(points.left(), points.right(), points.weights(), near, 1);
        break;
      }
      far = 1 - (1 - near) / sinc_piece;
    }
    quadrature.add(piece.left(), piece.right(), piece_weights.all(), near, far);
    near = far;
  }
  return quadrature;
}

/// Each complex moment is held as two real rows.
class ModeHistory final : public History {
 public:
  ModeHistory(ExponentialSum<Complex> modes, std::size_t columns, Perturbation perturbation)
      : modes_(std::move(modes)), moments_(2 * modes_.rates.size(), columns), perturbation_(perturbation) {}

  void add_past(const Panel& panel, Matrix& past) override {
    if (empty_) return;
    Matrix& table = memo_[panel].at_nodes;
    if (table.size() == 0) tabulate_nodes(panel, table);
    simd::multiply_add(table, moments_, past);
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    Tables& tables = memo_[panel];
    if (tables.intake.size() == 0) tabulate_intake(panel, tables);
    for (std::size_t c = 0; c < moments_.columns(); ++c) {
      for (std::size_t k = 0; k < tables.decay.size(); ++k) {
        const Complex decayed = tables.decay[k] * Complex(moments_(2 * k, c), moments_(2 * k + 1, c));
        moments_(2 * k, c) = decayed.real();
        moments_(2 * k + 1, c) = decayed.imag();
      }
    }
    simd::multiply_add(tables.intake, integrands, moments_);
    const double drift = perturbation_.next_drift();
    for (double& moment : moments_.all()) moment *= drift;
    empty_ = false;
  }

  [[nodiscard]] std::size_t size() const override { return moments_.size(); }
  [[nodiscard]] std::unique_ptr<History> clone() const override { return std::make_unique<ModeHistory>(*this); }

 private:
  struct Tables {
    Matrix at_nodes;
    Matrix intake;
    std::vector<Complex> decay;
  };

  void tabulate_nodes(const Panel& panel, Matrix& table) const {
    const auto nodes = panel.rule->left();
    table.reshape(nodes.size(), moments_.rows());
    for (std::size_t k = 0; k < modes_.rates.size(); ++k) {
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        const Complex value = modes_.weights[k] * std::exp(-modes_.rates[k] * (panel.length * nodes[i]));
        table(i, 2 * k) = value.real();
        table(i, 2 * k + 1) = -value.imag();
      }
    }
  }

  void tabulate_intake(const Panel& panel, Tables& tables) const {
    std::vector<Complex> rates = modes_.rates;
    for (Complex& rate : rates) {
      rate *= panel.length;
      tables.decay.push_back(std::exp(-rate));
    }
    const Quadrature quadrature = mode_quadrature(*panel.rule, rates);
    Matrix decays(moments_.rows(), quadrature.weights.size());
    for (std::size_t q = 0; q < decays.columns(); ++q) {
      for (std::size_t k = 0; k < rates.size(); ++k) {
        const Complex value = panel.length * quadrature.weights[q] * std::exp(-rates[k] * quadrature.right[q]);
        decays(2 * k, q) = value.real();
        decays(2 * k + 1, q) = value.imag();
      }
    }
    Matrix basis;
    panel.rule->basis(quadrature.left, quadrature.right, basis);
    simd::multiply(decays, basis, tables.intake);
  }

  ExponentialSum<Complex> modes_;
  Matrix moments_;
  Perturbation perturbation_;
  bool empty_ = true;
  PanelMemo<Tables> memo_;
};

}  // namespace

std::unique_ptr<History> mode_history(ExponentialSum<Complex> modes, std::size_t columns, Perturbation perturbation) {
  return std::make_unique<ModeHistory>(std::move(modes), columns, perturbation);
}

}  // namespace sincconv::internal
