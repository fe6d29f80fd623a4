// Expressions as kernels.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algebra/features.hpp"
#include "algebra/graph.hpp"
#include "lower/delay_factors.hpp"
#include "read/document.hpp"
#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::reader {

/// The kernels without a closed form, by their expressions. The solver's cache knows such a kernel by its address, so
/// a problem with new parameters takes over those of the old one that did not change.
using KnownShapes = std::map<std::string, internal::Shape>;

class KernelBuilder {
 public:
  using Terms = std::vector<internal::KernelTerm>;

  /// `length` is the longest lag. `earlier` may be null.
  KernelBuilder(const Document& document, Graph& graph, double length, const KnownShapes* earlier)
      : document_(document), graph_(graph), length_(length), earlier_(earlier) {}

  /// Must come before any function that holds the Op::kernel node of this definition.
  void define_transform(std::size_t definition, Id transform, Place place);

  /// A function of the lag, in which named transforms and tables may be added and scaled. Throws InputError.
  Terms function(Id f, Place place);

  /// The derivative of a real kernel that was built here, with impulses for its jumps. There is none if it is singular,
  /// a table or a general transform.
  std::optional<Terms> derivative(std::span<const internal::KernelTerm> kernel, Place place);

  /// A kernel that was built here as a function of t, which is 0 below 0. Throws InputError if it holds an impulse.
  Id value(std::span<const internal::KernelTerm> kernel, Place place);

  /// The same for a transform. It is NaN beyond the longest lag.
  Id inverse(Id transform, Place place);

  KnownShapes take_shapes() { return std::move(shapes_); }

 private:
  void split_function(Id f, Id factor, double delay, Parts& parts, Terms& terms, Place place);

  void add_function(const Part& part, Terms& terms, Place place);
  void add_transform(const Part& part, Terms& terms, Place place);
  bool add_log_power(const Part& part, Terms& terms);
  internal::Shape general_shape(Id f, bool transform, Place place);
  Id without_names(Id f, Place place);

  const Document& document_;
  Graph& graph_;
  double length_;
  const KnownShapes* earlier_;
  KnownShapes shapes_;
  std::map<double, internal::Shape> log_powers_;  // by order
  std::map<std::size_t, Terms> transforms_;
  std::map<const internal::LagFunction*, Id> expressions_;
  int budget_ = 0;
};

/// Throws InputError if the features show that their expressions cannot be used.
void check_features(const Features& features, const Document& document, Place place, Variable variable);

}  // namespace sincconv::reader
