// What the jumps of a given function leave in its derivatives.
//
// The derivative of order a of a jump at time c is (t − c)^−a/Γ(1 − a): unbounded for a < 1, and an impulse for a = 1.
// These parts are carried through the equations by hand, since an integral only raises their order. Where a highest
// derivative can take them up, the solver is left with the smooth rest of it.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "algebra/graph.hpp"
#include "read/syntax.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::reader {

class Memory;

/// Σ height · Iᵖδ(t − time), with p < 1. An impulse has p = 0, and its derivative p = −1.
struct SingularPart {
  std::map<std::pair<double, double>, Complex> heights;  ///< by p, then by time
  const Syntax* cause = nullptr;                         ///< a derivative that made it

  /// Adds factor · other. Heights that cancel to rounding are dropped.
  void add(Complex factor, const SingularPart& other);
};

class Impulses {
 public:
  Impulses(Graph& graph, Memory& memory) : graph_(graph), memory_(memory) {}

  /// Whether any expression holds a singular part.
  [[nodiscard]] bool any() const { return !parts_.empty(); }

  /// The part's integral of this order, or its derivative if the order is negative. What is still singular is a leaf
  /// that only this class can read.
  Id integral(const SingularPart& part, double order);

  /// An expression as its regular and its singular part. Throws InputError if it is not linear in an impulse.
  std::pair<Id, SingularPart> split(Id f);

  /// kernel ∗ part. Throws InputError.
  Id convolve(const Kernel& kernel, const SingularPart& part);

  /// The singular parts of the highest derivatives that balance those of the equations, as far as they can be found.
  std::vector<SingularPart> balance(const std::vector<Id>& equations);

  /// The expression with its unbounded parts written out. Throws InputError if it holds an impulse, which is then
  /// said to remain in `what`.
  Id written_out(Id f, const std::string& what);

 private:
  Id leaf(SingularPart part);
  Id powers(const SingularPart& part, const std::string& fault, const std::string& hint);
  std::optional<SingularPart> product(const SingularPart& part, Id factor);
  Id responses(const Kernel& kernel, const SingularPart& impulses);

  Graph& graph_;
  Memory& memory_;
  std::vector<SingularPart> parts_;
};

}  // namespace sincconv::reader
