// Complex kernels on a system of real pairs. With k = a + ib, each complex memory term takes four real ones:
// Re v = a*Re G − b*Im G and Im v = a*Im G + b*Re G.
#include <algorithm>
#include <utility>

#include "sincconv/internal/matrix.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::internal {
namespace {

/// A column of the lowered system that adds to a column of the parts.
struct Share {
  std::size_t column;
  double sign;
};

class ComplexMemory final : public System {
 public:
  ComplexMemory(std::shared_ptr<const System> source, std::span<const MemoryTerm<Complex>> terms)
      : System(*source), parts(std::move(source)) {
    memory.clear();
    pattern.clear();
    complex = true;
    for (std::size_t i = 0; i < unknowns; ++i) {
      shares.push_back({{i, 1}});
      rows.push_back(i);
    }
    for (const auto& [kernel, initial] : terms) {
      const std::size_t part = shares.size();
      const std::size_t first = rows.size();
      memory.insert(memory.end(), {{kernel, initial.real()}, {kernel, initial.imag()}});
      rows.insert(rows.end(), {part, part + 1});
      shares.insert(shares.end(), {{{first, 1}}, {{first + 1, 1}}});
      if (kernel.is_real()) continue;
      const Kernel imaginary = Complex(0, -1) * kernel;
      memory.insert(memory.end(), {{imaginary, 0}, {imaginary, 0}});
      rows.insert(rows.end(), {part, part + 1});
      shares[part].push_back({first + 3, -1});
      shares[part + 1].push_back({first + 2, 1});
    }
    for (std::size_t e = 0; e < parts->pattern.size(); ++e) {
      const JacobianEntry& entry = parts->pattern[e];
      for (const std::size_t row : copies_of_row(entry.row)) {
        for (const auto [column, sign] : shares[entry.column]) {
          pattern.push_back({row, column, entry.constant ? std::optional(sign * *entry.constant) : std::nullopt});
          sources.push_back({e, sign});
        }
      }
    }
    // Their inputs have real kernels, and so one share each.
    for (Functional& functional : functionals) {
      functional.term = shares[unknowns + functional.term].front().column - unknowns;
      for (auto* inputs : {&functional.present, &functional.past, &functional.lagged}) {
        for (std::size_t& state : *inputs) state = shares[state].front().column;
      }
    }
    for (SystemEvent& event : events) {
      for (std::size_t& term : event.terms) term = shares[unknowns + term].front().column - unknowns;
    }
  }

  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;

  std::shared_ptr<const System> parts;
  std::vector<std::vector<Share>> shares;  ///< for each state of the parts
  std::vector<std::size_t> rows;           ///< for each of R and G here, the one of the parts that it copies
  std::vector<Share> sources;              ///< for each entry of the pattern, the one of the parts

 private:
  [[nodiscard]] std::vector<std::size_t> copies_of_row(std::size_t row) const {
    const std::size_t own = shares[row].front().column;
    return shares[row].size() == 1 ? std::vector{own} : std::vector{own, own + 2};
  }
};

class Recombiner final : public Evaluator {
 public:
  explicit Recombiner(const ComplexMemory& system) : system_(system), inner_(system.parts->evaluator()) {}

  void equations(const Times& times, const double* state, double* out) override {
    const std::size_t n = combine(times, state);
    values_.reshape(n, system_.shares.size());
    inner_->equations(times, state_.data(), values_.data());
    for (std::size_t r = 0; r < system_.rows.size(); ++r) std::copy_n(values_.column(system_.rows[r]), n, out + r * n);
  }

  void jacobian(const Times& times, const double* /*state*/, double* out) override {
    const std::size_t n = times.offset.size();
    values_.reshape(n, system_.parts->pattern.size());
    inner_->jacobian(times, state_.data(), values_.data());
    for (std::size_t e = 0; e < system_.pattern.size(); ++e) {
      if (system_.pattern[e].constant) continue;
      const auto [source, sign] = system_.sources[e];
      for (std::size_t i = 0; i < n; ++i) out[i + e * n] = sign * values_(i, source);
    }
  }

  void outputs(const Times& times, const double* state, double* out) override {
    combine(times, state);
    inner_->outputs(times, state_.data(), out);
  }

  void markers(const Times& times, const double* state, double* out) override {
    combine(times, state);
    inner_->markers(times, state_.data(), out);
  }

  void conditions(const Times& times, const double* state, double* out) override {
    combine(times, state);
    inner_->conditions(times, state_.data(), out);
  }

  void jumps(std::size_t event, const Times& times, const double* state, double* out) override {
    combine(times, state);
    inner_->jumps(event, times, state_.data(), out);
  }

 private:
  std::size_t combine(const Times& times, const double* state) {
    const std::size_t n = times.offset.size();
    state_.zero(n, system_.shares.size());
    for (std::size_t s = 0; s < system_.shares.size(); ++s) {
      for (const auto [column, sign] : system_.shares[s]) {
        for (std::size_t i = 0; i < n; ++i) state_(i, s) += sign * state[i + column * n];
      }
    }
    return n;
  }

  const ComplexMemory& system_;
  std::unique_ptr<Evaluator> inner_;
  Matrix state_;
  Matrix values_;
};

std::unique_ptr<Evaluator> ComplexMemory::evaluator() const {
  if (rows.size() == shares.size()) return parts->evaluator();
  return std::make_unique<Recombiner>(*this);
}

}  // namespace

std::shared_ptr<const System> with_complex_memory(std::shared_ptr<const System> parts,
                                                  std::span<const MemoryTerm<Complex>> memory) {
  return std::make_shared<const ComplexMemory>(std::move(parts), memory);
}

}  // namespace sincconv::internal
