// The general form as the solvers and the baselines see it: real, and evaluated at many times at once.
//
//     R(t, z, v) = 0,    vₖ = initialₖ + (Re fₖ) * Gₖ(t, z, v₀ … vₖ₋₁)
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sincconv/equations.hpp"
#include "sincconv/export.hpp"
#include "sincconv/internal/functional.hpp"

namespace sincconv {
struct Options;
}

namespace sincconv::internal {

struct Result;

/// What an evaluator that can bound its own rounding errors does about them.
struct RoundingPolicy {
  double precision = 1e-12;  ///< relative errors above this are to be avoided
  bool biased = false;       ///< whether each result is to be off by the bound on what cannot be avoided

  friend bool operator==(const RoundingPolicy&, const RoundingPolicy&) = default;
};

/// The times origin + offset[i]. The origin is the start or a breakpoint, and offsets can be far below its rounding
/// error, so t − c is best computed as (origin − c) + offset.
struct Times {
  double origin = 0;
  std::span<const double> offset;

  /// A time strictly inside the stretch between breakpoints to which all these times belong. It settles on which side
  /// of a jump they are. NaN if they may lie on several stretches; each time then speaks for itself.
  double side = 0;

  /// Moves each number that stands for a time, such as t or t − c, by this share of its size. It shows what the
  /// rounding of those numbers costs.
  double slip = 0;

  RoundingPolicy rounding{};
  double shift = 0;  ///< of the origin: see System::displacements
};

/// Evaluates a System. It may hold scratch space, so each solve makes its own. Every array holds one column for each
/// component, of length times.offset.size(), one after another. Outside the domain, write NaN.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// state = (z, v), out = (R, G).
  virtual void equations(const Times& times, const double* state, double* out) = 0;

  /// One column for each entry of System::pattern; those of constant entries need not be written. It is called only
  /// if System::has_jacobian, and always straight after equations() with the same arguments.
  virtual void jacobian(const Times& times, const double* state, double* out) = 0;

  /// One column for each output.
  virtual void outputs(const Times& times, const double* state, double* out) = 0;

  /// One column for each of System::markers.
  virtual void markers(const Times& /*times*/, const double* /*state*/, double* /*out*/) {}

  /// One column for each of System::events, positive where its condition holds. That of a timed one is not read.
  virtual void conditions(const Times& /*times*/, const double* /*state*/, double* /*out*/) {}

  /// One column for each of an event's terms: what is added to it, given the state just before.
  virtual void jumps(std::size_t /*event*/, const Times& /*times*/, const double* /*state*/, double* /*out*/) {}
};

/// Memory terms jump, or the solve stops. The past stays as it was. Events at one time happen in their order.
struct SystemEvent {
  std::vector<double> times{};       ///< ascending, inside the interval or not
  bool conditional = false;          ///< whether it happens instead each time that its condition becomes true
  std::vector<std::size_t> terms{};  ///< the memory terms that jump
  bool stop = false;
  bool hidden = false;  ///< results do not list it
};

/// A breakpoint that stands for time + shift. The shift is NaN if it stands for two switches that doubles cannot part.
struct Displacement {
  double time = 0;
  double shift = 0;
};

/// An entry of ∂(R, G)/∂(z, v) that can be non-zero. Entries at the same place add up.
struct JacobianEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  std::optional<double> constant{};  ///< its value, if that depends on neither time nor state
};

struct SINCCONV_API System : std::enable_shared_from_this<System> {
  virtual ~System() = default;
  [[nodiscard]] virtual std::unique_ptr<Evaluator> evaluator() const = 0;

  /// The same problem with the same outputs, in the form that marching solves fastest. It may have further unknowns.
  [[nodiscard]] virtual const System& sparser() const { return *this; }

  Interval interval;
  std::size_t unknowns = 0;
  std::vector<MemoryTerm<double>> memory;  ///< of a complex kernel, the real part counts
  std::size_t outputs = 0;

  /// How many functions of time and state show where something could hide between two nodes. They come in this order:
  /// poles, switches, fronts, peaks, lookups. Panels end where a switch or a pole changes sign.
  std::size_t markers = 0;
  std::size_t poles = 0;    ///< denominators
  std::size_t fronts = 0;   ///< switches that are smooth within a few units of zero, like the argument of tanh
  std::size_t peaks = 0;    ///< exponents: what depends on one is smooth while it changes by 1, and large at its maxima
  std::size_t lookups = 0;  ///< the number of the row, with its fraction, at which a smooth table is read

  /// For each output, whether it is known to keep its value and a finite slope at every switch. May be empty.
  std::vector<bool> continuous;

  std::vector<JacobianEntry> pattern;
  bool has_jacobian = false;
  bool linear = false;   ///< R and G are known to be affine in (z, v)
  bool complex = false;  ///< outputs come in pairs, the real and the imaginary part of one value

  std::vector<double> guess;        ///< for z at the start; zeros if empty
  std::vector<double> breakpoints;  ///< of jumps, kinks and singularities in t; in any order, inside or not
  std::vector<double> waypoints;    ///< of narrow but smooth features: a panel ends at each
  bool waypoints_known = false;     ///< otherwise the solver samples the equations ahead to find them
  bool autonomous = false;          ///< whether R and G are known to hold no t

  std::vector<Displacement> displacements;  ///< ascending; any other breakpoint is exact

  std::vector<SystemEvent> events;
  std::vector<Functional> functionals;  ///< the memory terms that are no convolutions

  /// It calls none of the caller's functions, so a solution may keep it and evaluate it later, on any thread.
  bool self_contained = false;

  /// Whether it holds the equations of sensitivities, which repeat the linearisation of the others.
  bool has_sensitivities = false;

  /// The equations without those, and where their states and the entries of their pattern stand among all.
  struct Primal {
    std::shared_ptr<const System> system;  ///< it cannot be evaluated if the whole is linear
    std::vector<std::size_t> states;
    std::vector<std::size_t> entries;
  };

  /// If it is set, all other equations are linear once those are solved.
  std::optional<Primal> primal;

  /// If set, the initial values here are only guesses, and this finds the true ones and solves.
  std::function<std::shared_ptr<const Result>(const Options&)> driver;

  /// If it is self-contained and real: where a state acts through a switch, whose derivative of 0 is not in the
  /// pattern.
  std::vector<Entry> switched;

  /// The shift of the breakpoint at this time, or 0.
  [[nodiscard]] double shift_at(double time) const;

  [[nodiscard]] std::size_t states() const { return unknowns + memory.size(); }
};

/// Whether rounding alone may have left t short of the later time, as 0.3/3 is of 0.1. On an interval so far from 0
/// that its times have few digits, each means what it says.
SINCCONV_API bool falls_just_short(double t, double later, Interval interval);

/// A complex system, given as the real pieces of its lowering: every z, v, R, G and output of the complex system is two
/// adjacent components, the real part and the imaginary part, and so are the rows and columns of `pattern`.
/// Its `memory` is ignored in favour of the complex terms given here. The result applies complex kernels properly.
SINCCONV_API std::shared_ptr<const System> with_complex_memory(std::shared_ptr<const System> parts,
                                                               std::span<const MemoryTerm<Complex>> memory);

}  // namespace sincconv::internal
