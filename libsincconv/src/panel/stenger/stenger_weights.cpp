// A = S·D with the Toeplitz matrix S and the diagonal D of the nodes' weights, which span hundreds of decades. Every
// step here keeps that grading: diagonalising A, or reducing it to Schur form, would lose its small eigenvalues.
#include "panel/stenger/stenger_weights.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "panel/sinc/sinc_integral.hpp"
#include "panel/stenger/contour.hpp"
#include "sincconv/internal/invert.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr const char* use_product = "; product weights have no such limit";

double norm(const MatrixXd& matrix) { return matrix.cwiseAbs().rowwise().sum().maxCoeff(); }

MatrixXd product(const MatrixXd& a, const MatrixXd& b) { return a * b; }

MatrixXcd inverse(MatrixXcd matrix) {
  const auto size = static_cast<std::size_t>(matrix.rows());
  invert(instruction_set(), size, {matrix.data(), size * size});
  return matrix;
}

/// ‖Aᵏ‖^(1/k) for a large k: a close upper bound on the spectral radius.
double spectral_radius(MatrixXd power) {
  constexpr int squarings = 9;
  double log_radius = 0;
  for (int k = 0; k <= squarings; ++k) {
    const double size = norm(power);
    log_radius += std::ldexp(std::log(size), -k);
    power /= size;
    if (k < squarings) power = product(power, power);
  }
  return std::exp(log_radius);
}

/// exp(X) by scaling and squaring. It squares exp(X) − I, since adding I would round the small rows of X away.
MatrixXd exponential(const MatrixXd& x) {
  constexpr int terms = 10;  // of the Taylor series: enough for a norm below 2^(1 − margin)
  constexpr int margin = 5;
  const int squarings = std::max(0, std::ilogb(norm(x)) + margin);
  const MatrixXd scaled = std::ldexp(1.0, -squarings) * x;
  MatrixXd result = scaled / terms;
  for (int k = terms - 1; k >= 1; --k) result = (scaled + product(scaled, result)) / k;
  for (int k = 0; k < squarings; ++k) result = 2 * result + product(result, result);
  result.diagonal().array() += 1;
  return result;
}

/// f̂(1/z) of one term.
Complex symbol(const KernelTerm& term, Complex z) {
  if (const auto* power = std::get_if<PowerShape>(&term.shape)) {
    // Two powers, so that the cut of the rate points away from the origin.
    return term.factor * std::pow(z, power->order) * std::pow(1.0 + power->rate * z, -power->order);
  }
  if (const auto* transform = std::get_if<std::shared_ptr<const Transform>>(&term.shape)) {
    const Complex s = 1.0 / z;
    Complex value;
    (*transform)->evaluate({&s, 1}, {&value, 1});
    return term.factor * value;
  }
  throw KernelError(std::string("Stenger weights need the kernel's Laplace transform") + use_product);
}

MatrixXd dunford_integral(const MatrixXd& s, const VectorXd& d, const Contour& contour) {
  constexpr double largest_rounding_error = 1e-8;
  MatrixXd sum = MatrixXd::Zero(s.rows(), s.cols());
  double magnitude = 0;
  for (const auto& [z, coefficient] : contour) {
    // A(z − A)⁻¹ = S·DC·((z − A)C)⁻¹, where the diagonal C gives every column the same size.
    const VectorXd c = (d.array() + std::abs(z)).inverse();
    const VectorXd dc = d.cwiseProduct(c);
    MatrixXcd shifted = (s * (-dc).asDiagonal()).cast<Complex>();
    shifted.diagonal() += z * c;
    const MatrixXd term = dc.asDiagonal() * (coefficient * inverse(std::move(shifted))).real();
    sum += term;
    magnitude += norm(term);
  }
  if (!(magnitude * std::numeric_limits<double>::epsilon() <= largest_rounding_error * norm(sum))) {
    throw KernelError(std::string("Stenger weights are lost in rounding: the kernel is too fast for the interval") +
                      use_product);
  }
  return product(s, sum);
}

}  // namespace

void add_stenger_weights(const SincNodes& nodes, double length, std::span<const KernelTerm> terms, double delay,
                         std::span<double> out) {
  if (delay >= length) return;
  const auto size = static_cast<Eigen::Index>(nodes.size());
  MatrixXd s(size, size);
  sinc_integral_matrix(nodes.size(), {s.data(), out.size()});
  const VectorXd d = Eigen::Map<const VectorXd>(nodes.weights().data(), size);
  const MatrixXd a_inverse = d.cwiseInverse().asDiagonal() * inverse(s.cast<Complex>()).real();

  double impulse = 0;
  std::vector<KernelTerm> others;
  for (const KernelTerm& term : terms) {
    if (std::holds_alternative<ImpulseShape>(term.shape)) {
      impulse += term.factor.real();
    } else {
      others.push_back(term);
    }
  }
  MatrixXd weights = MatrixXd::Zero(size, size);
  if (!others.empty()) {
    const auto real_symbol = [&](Complex z) {
      Complex sum = 0;
      for (const KernelTerm& term : others)
        sum += symbol(term, length * z) + std::conj(symbol(term, length * std::conj(z)));
      return sum / 2.0;
    };
    const SpectralBounds spectrum{1 / norm(a_inverse), spectral_radius(s * d.asDiagonal())};
    const auto contour = find_contour(real_symbol, spectrum);
    if (!contour) {
      throw KernelError(
          "Stenger weights have no contour on this grid: the transform has a singularity or a cut at |s| > " +
          to_text(1 / (length * spectrum.largest), 2) +
          ", or close to that, and away from the negative axis; more nodes raise this bound" + use_product);
    }
    weights = dunford_integral(s, d, *contour);
  }
  weights.diagonal().array() += impulse;
  if (delay > 0) weights = product(exponential(-delay / length * a_inverse), weights);
  Eigen::Map<MatrixXd>(out.data(), size, size) += weights;
}

}  // namespace sincconv::internal
