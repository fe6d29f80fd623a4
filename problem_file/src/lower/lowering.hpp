// A document with values for its parameters, as a problem for the solver.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "algebra/program.hpp"
#include "lower/memory.hpp"
#include "sincconv/options.hpp"

namespace sincconv::reader {

struct Lowered {
  std::shared_ptr<const internal::System> system;
  Options options;
  std::vector<std::string> columns;

  std::size_t points = 201;
  std::vector<double> times;  ///< if the file lists them

  std::optional<Program> exact;  ///< with a result for each unknown and output
  KnownShapes shapes;

  // For describe().
  std::vector<Complex> parameters;  ///< by definition
  std::vector<double> orders;
  std::vector<MemoryTerm<Complex>> terms;
  std::vector<Origin> origins;
};

/// Throws InputError. `earlier` holds the kernels of the same document with other parameters, or is null.
Lowered lower(const Document& document, const Bodies& bodies, const KnownShapes* earlier);

/// The value of a bound expression in the parameters. Throws InputError.
double evaluate_constant(const Document& document, const Bodies& bodies, const Syntax& syntax);

/// How the document was understood.
std::string describe(const Document& document, const Lowered& lowered);

}  // namespace sincconv::reader
