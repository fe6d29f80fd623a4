// Laplace transforms as expressions in s: their values, and forms of them that keep their digits.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "algebra/program.hpp"
#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::reader {

/// Runs a program with one result over a batch. A machine for each call keeps this safe between threads.
void evaluate(const Program& program, bool complex, std::span<const double> lags, const double* s,
              std::span<Complex> values);

/// See LagFunction::with_errors. The program is real and audited.
void evaluate_with_errors(const std::shared_ptr<const Program>& program, std::span<const double> lags,
                          std::span<Complex> values, std::span<double> errors);

internal::Transform compile_transform(const Graph& graph, Id f);

/// The transforms of transport hold exp(k·(√c − √(c + x))) with a large k. Typed so, the difference is a staircase of
/// roundings near s = 0, which no line of inversion could follow. As −x/(√c + √(c + x)) it keeps its digits.
Id with_roots_rationalised(Graph& graph, Id f);

Complex transform_at(const Graph& graph, Id f, Complex s);

/// The order a, if f is log(s)/s^a.
std::optional<double> log_power_in(Graph& graph, Id f);

/// The constant factor of an expression, and the rest.
std::pair<Complex, Id> factored(Graph& graph, Id f);

/// A quotient of sums that share their leading term at `s`, as its limit and the rest. Subtracting the limit from the
/// values would cancel, as in Zener's (1 + s^a)/(2 + s^a).
std::pair<Complex, Id> divided(Graph& graph, Id f, double s);

}  // namespace sincconv::reader
