// A vibrating bar with fractional damping, by finite elements and Newmark's method. The program owns its time loop, and
// a RunningConvolution carries the past of each element's strain rate.
//
// The bar has unit length, density and stiffness, is clamped at x = 0, and has the stress ε + η D^½ ε.
#include <Eigen/Cholesky>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <sincconv/running_convolution.hpp>
#include <vector>

namespace {

constexpr int elements = 40;
constexpr double width = 1.0 / elements;
constexpr double eta = 0.2;
constexpr double end = 8;
constexpr double wave_number = std::numbers::pi / 2;  // of the first mode, from which the bar is let go

/// The mode's amplitude obeys q″ + ω²(q + η D^½ q) = 0, which a series in √t solves.
double exact_amplitude(double t) {
  const double omega = 2 / width * std::sin(wave_number * width / 2);  // of these elements, with lumped masses
  std::vector<double> c{1, 0, 0, 0};
  double sum = 0;
  for (std::size_t k = 0; k < 160; ++k) {
    c.push_back(-omega * omega * (c[k] + eta * c[k + 1]));
    const double power = static_cast<double>(k) / 2;
    sum += c[k] * std::pow(t, power) / std::tgamma(power + 1);
  }
  return sum;
}

/// The displacement of the free end after this many steps.
double tip(int steps) {
  using Eigen::MatrixXd;
  using Eigen::VectorXd;
  MatrixXd strain = MatrixXd::Identity(elements, elements) / width;  // of each element, from the displacements
  strain.diagonal(-1).setConstant(-1 / width);
  const MatrixXd force = width * strain.transpose();  // on each node, from the stresses
  VectorXd mass = VectorXd::Constant(elements, width);
  mass[elements - 1] /= 2;

  VectorXd u = (wave_number * VectorXd::LinSpaced(elements, width, 1)).array().sin();
  VectorXd v = VectorXd::Zero(elements);
  VectorXd a = -(force * (strain * u)).cwiseQuotient(mass);

  // D^½ ε is the half-integral of the strain rate, which Newmark's method makes linear on each step.
  sincconv::RunningConvolution memory(sincconv::fractional_kernel(0.5), {.columns = elements, .horizon = end});
  const double dt = end / steps;
  Eigen::LLT<MatrixXd> system;
  for (int n = 0; n < steps; ++n) {
    const auto step = memory.prepare(dt);
    const Eigen::Vector2d nodes(step.nodes.data());

    // At the end of the step, which is its last node, D^½ ε = known + gain·(the new acceleration's strain).
    const VectorXd rate = strain * v;
    const double gain = step.weights.row(1).dot(nodes) * dt / 2;
    const VectorXd known = step.past.row(1).transpose() + step.weights.row(1).sum() * rate + gain * (strain * a);
    if (n == 0) system.compute(MatrixXd(mass.asDiagonal()) + (dt * dt / 4 + eta * gain) * force * strain);

    u += dt * v + dt * dt / 4 * a;
    v += dt / 2 * a;
    a = system.solve(-force * (strain * u + eta * known));
    u += dt * dt / 4 * a;
    v += dt / 2 * a;
    memory.append(Eigen::Vector2d::Ones() * rate.transpose() + nodes * (strain * v - rate).transpose());
  }
  return u[elements - 1];
}

}  // namespace

int main() {
  const double coarse = tip(1000) - exact_amplitude(end);
  const double fine = tip(2000) - exact_amplitude(end);
  std::printf("tip %.6f, errors %.1e and %.1e with 1,000 and 2,000 steps\n", exact_amplitude(end), coarse, fine);
  // The memory keeps the second order of Newmark's method.
  return std::abs(fine) < 2e-5 && std::abs(coarse / fine - 4) < 0.2 ? 0 : 1;
}
