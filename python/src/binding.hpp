// What the parts of the extension share. The package checks and converts every array before it gets here.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/outcome.hpp"
#include "sincconv/overrides.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::python {

namespace nb = nanobind;

template <class Scalar = double>
using Array = nb::ndarray<const Scalar, nb::c_contig, nb::device::cpu>;

/// Names with their values as text: options for set_option(), or the expressions of parameters.
using Pairs = std::vector<std::pair<std::string, std::string>>;

template <class Scalar>
std::vector<Scalar> to_vector(const Array<Scalar>& array) {
  return {array.data(), array.data() + array.size()};
}

/// A NumPy array that takes the values over, row by row.
template <class Scalar>
nb::object to_numpy(std::vector<Scalar> values, std::initializer_list<std::size_t> shape) {
  auto held = std::make_unique<std::vector<Scalar>>(std::move(values));
  held->reserve(1);  // NumPy wants an address even for no values
  Scalar* const data = held->data();
  const nb::capsule owner(held.get(), [](void* vector) noexcept { delete static_cast<std::vector<Scalar>*>(vector); });
  static_cast<void>(held.release());
  return nb::cast(nb::ndarray<nb::numpy, Scalar>(data, shape, owner));
}

template <class Scalar>
nb::object to_numpy(std::vector<Scalar> values) {
  const std::size_t size = values.size();
  return to_numpy(std::move(values), {size});
}

Overrides to_overrides(const Pairs& options);
std::vector<Setting> to_settings(const Pairs& parameters);

/// The times and the values from which a table can be made again.
nb::tuple rows_of(const ProblemFile& file, const std::string& name);

/// Solves without the GIL. Ctrl-C ends it with Python's exception.
Outcome solve_interruptibly(const std::string& method, const Problem& problem, Options options,
                            const std::vector<double>& times);

/// Runs a study without the GIL. On Ctrl-C the function that it is given returns false, and Python's exception follows.
void study_interruptibly(const std::function<void(const std::function<bool()>& go_on)>& study);

void bind_outcome(nb::module_& module);
void bind_model(nb::module_& module);
void bind_fit(nb::module_& module);
void bind_equations(nb::module_& module);
void bind_calls(nb::module_& module);
void bind_kernels(nb::module_& module);
void bind_operators(nb::module_& module);

}  // namespace sincconv::python
