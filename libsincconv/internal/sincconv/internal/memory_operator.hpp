// The convolution, panel by panel: all that a solver knows of a kernel. RunningConvolution is its public face.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/internal/panel.hpp"
#include "sincconv/internal/perturbation.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::internal {

class Store;
struct SharedLadder;

/// factor·δ(t − delay): the part of an operator that passes a jump on as a jump.
struct Impulse {
  double factor = 0;
  double delay = 0;
};

struct MemoryTraits {
  std::vector<Impulse> impulses;
  bool only_impulses = false;
  bool power = true;       ///< a sum of undelayed powers of the lag, which has no time scale of its own
  bool logarithm = false;  ///< some of those powers are multiplied by the logarithm of the lag
  bool fades = true;       ///< it never weighs a value more later than at first
  bool cancels = false;    ///< a result that has decayed keeps the rounding errors of its peak
  bool delayed = false;    ///< it can bring a part of the past back sharply, so add_inner_errors() has something to say
  bool cut_off = false;    ///< such a part may cancel the others
  bool has_spectrum = true;  ///< transform() is known for complex s, and has no delay that makes it wind without end
};

/// The lags after which a breakpoint comes back.
struct BreakpointImages {
  std::vector<double> sharp;   ///< delays, and jumps and kinks of the kernel
  std::vector<double> narrow;  ///< its narrow but smooth peaks
  std::vector<double> rows;    ///< the rows of a table, which are many and mostly harmless
  bool mutual = false;         ///< whether the kernel is a solution, so that each stop is also such a lag
};

/// Acts on several integrands, the columns. At the nodes of a panel, the result is past + weights·integrands.
class MemoryOperator {
 public:
  virtual ~MemoryOperator() = default;
  [[nodiscard]] virtual std::unique_ptr<MemoryOperator> clone() const = 0;

  /// Adds to both. Several panels with the same start may be prepared before one is appended.
  virtual void prepare(const Panel& panel, Matrix& weights, Matrix& past) = 0;

  /// Takes in the panel that was prepared last.
  virtual void append(const Panel& panel, const Matrix& integrands) = 0;

  /// After the panel that was prepared last is solved: adds each column's error from what is resolved only in here.
  virtual void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) = 0;

  /// Adds to a column from now on, if it can. Otherwise that is left to the caller, with more rounding in a long run.
  virtual bool shift(std::size_t /*column*/, double /*amount*/) { return false; }

  [[nodiscard]] virtual const MemoryTraits& traits() const = 0;
  [[nodiscard]] virtual BreakpointImages images() const = 0;

  /// How many numbers stand for the past.
  [[nodiscard]] virtual std::size_t size() const = 0;

  /// Whether a panel costs far less when it is as long as those before it.
  [[nodiscard]] virtual bool prefers_even_panels() const = 0;

  /// The p in the t^p that it makes of a jump, if that is singular; otherwise infinity.
  [[nodiscard]] virtual double singular_exponent() const = 0;

  /// About ∫ |k| from 0 to `lag`.
  [[nodiscard]] virtual double mass(double lag) const = 0;

  /// The Laplace transform at a real s > 0, which may be infinite; to a few digits at least.
  [[nodiscard]] virtual double transform(double s) const = 0;

  /// The same in the right half-plane, or NaN if it is not known there.
  [[nodiscard]] virtual Complex transform(Complex s) const = 0;

  /// About its largest size there for |s| ≥ radius.
  [[nodiscard]] virtual double transform_bound(double radius) const = 0;
};

/// How closely kernels are followed.
struct Approximation {
  double length = 0;     ///< the longest lag
  double tolerance = 0;  ///< of the compressed past, relative to the kernel
  int variant = 0;       ///< see KernelProfile
  Perturbation perturbation{};

  /// Whether panels may lie across the images of breakpoints. If not, they were made to resolve the past, and inner
  /// errors include what their nodes miss of the detail that comes back.
  bool any_steps = false;

  /// If set, all powers keep their tables of decay in it. They must see the same panels, on one thread.
  std::shared_ptr<SharedLadder> ladder{};
};

/// The rates that stand for a power do not depend on its order, so many orders can share their tables.
SINCCONV_API std::shared_ptr<SharedLadder> make_shared_ladder();

/// The same kernel, with the impulses and delays that its transforms hide as terms of their own. Throws KernelError.
SINCCONV_API Kernel with_impulses_split(const Kernel& kernel, double length, Store& store);

SINCCONV_API MemoryTraits traits_of(const Kernel& kernel);

/// The convolution with the real part of `kernel`, whose impulses are split off, with one column for each initial
/// value. A plain integral takes those values in and leaves zeros; otherwise adding them is left to the caller.
/// The store must outlive it. Throws KernelError.
SINCCONV_API std::unique_ptr<MemoryOperator> convolution_with(const Kernel& kernel, std::vector<double>& initial,
                                                              const Approximation& approximation, Store& store);

}  // namespace sincconv::internal
