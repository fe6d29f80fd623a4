// Kernels, and the Mittag-Leffler function.
#include <nanobind/stl/function.h>

#include "binding.hpp"
#include "sincconv/kernel.hpp"
#include "sincconv/mittag_leffler.hpp"

namespace sincconv::python {
namespace {

template <class Scalar>
nb::object mittag_leffler_of(const Array<Scalar>& z, double alpha, double beta) {
  std::vector<Scalar> values;
  {
    const nb::gil_scoped_release unlocked;
    values = mittag_leffler(std::span(z.data(), z.size()), alpha, beta);
  }
  return to_numpy(std::move(values));
}

}  // namespace

void bind_kernels(nb::module_& module) {
  nb::enum_<Interpolation>(module, "Interpolation")
      .value("linear", Interpolation::linear)
      .value("hold", Interpolation::hold)
      .value("cubic", Interpolation::cubic);
  nb::class_<Kernel>(module, "Kernel")
      .def_static("fractional", fractional_kernel)
      .def_static("tempered", tempered_kernel)
      .def_static("exponential", exponential_kernel)
      .def_static("delay", delay_kernel)
      .def_static("function", function_kernel)
      .def_static("complex_function", complex_function_kernel)
      .def_static("laplace", laplace_kernel)
      .def_static("complex_laplace", complex_laplace_kernel)
      .def_static("table",
                  [](const Array<>& lags, const Array<>& values, Interpolation interpolation) {
                    return table_kernel(Table(to_vector(lags), to_vector(values), interpolation));
                  })
      .def_prop_ro("is_real", &Kernel::is_real)
      .def("delayed", &Kernel::delayed)
      .def("plus", [](const Kernel& a, const Kernel& b) { return a + b; })
      .def("scaled", [](const Kernel& kernel, Complex factor) { return factor * kernel; });
  module.def("mittag_leffler", mittag_leffler_of<double>);
  module.def("complex_mittag_leffler", mittag_leffler_of<Complex>);
}

}  // namespace sincconv::python
