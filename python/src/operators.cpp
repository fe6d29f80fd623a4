// Grids, and the convolution on a grid and step by step. Eigen's matrices lie column by column, so NumPy gets their
// transposes.
#include <span>

#include "binding.hpp"
#include "sincconv/convolution_operator.hpp"
#include "sincconv/running_convolution.hpp"

namespace sincconv::python {
namespace {

using Pair = std::pair<double, double>;

nb::object copied(std::span<const double> values) { return to_numpy(std::vector(values.begin(), values.end())); }

template <class Matrix>
nb::object transposed(const Matrix& matrix) {
  return to_numpy(std::vector(matrix.data(), matrix.data() + matrix.size()),
                  {static_cast<std::size_t>(matrix.cols()), static_cast<std::size_t>(matrix.rows())});
}

template <class Scalar>
nb::object weights_of(const Grid& grid, const Kernel& kernel, const std::string& name) {
  const Weights weights = *to_overrides({{"weights", name}}).weights;
  const auto convolution = [&] {
    const nb::gil_scoped_release unlocked;
    return BasicConvolutionOperator<Scalar>(grid, kernel, weights);
  }();
  return transposed(convolution.matrix());
}

nb::object basis_of(const Grid& grid, const Array<>& times) {
  std::vector<double> basis(grid.size() * times.size());
  grid.basis({times.data(), times.size()}, basis);
  return to_numpy(std::move(basis), {grid.size(), times.size()});
}

// It changes as it steps, so it keeps the GIL.
template <class Scalar>
void bind_running(nb::module_& module, const char* name) {
  using Running = BasicRunningConvolution<Scalar>;
  const auto arrays = [](const typename Running::Step& step) {
    return nb::make_tuple(copied(step.nodes), transposed(step.weights), transposed(step.past));
  };
  nb::class_<Running>(module, name)
      .def("__init__",
           [](Running* self, const Kernel& kernel, std::size_t columns, double horizon, double tolerance, int degree) {
             new (self) Running(kernel, {columns, horizon, tolerance, degree});
           })
      .def("copy", [](const Running& running) { return running; })
      .def("prepare", [arrays](Running& running, double length) { return arrays(running.prepare(length)); })
      .def("prepare_grid", [arrays](Running& running, const Grid& grid) { return arrays(running.prepare(grid)); })
      .def("append", [](Running& running, const Array<Scalar>& g) { running.append(std::span(g.data(), g.size())); })
      .def_prop_ro("time", &Running::time)
      .def_prop_ro("size", &Running::size);
}

}  // namespace

void bind_operators(nb::module_& module) {
  nb::class_<Grid>(module, "Grid")
      .def_static("se",
                  [](Pair span, int n, double d, Pair ends) {
                    return Grid::se({span.first, span.second}, n, d, {ends.first, ends.second});
                  })
      .def_static("de",
                  [](Pair span, int n, double d, Pair ends) {
                    return Grid::de({span.first, span.second}, n, d, {ends.first, ends.second});
                  })
      .def_static("for_tolerance",
                  [](Pair span, double tolerance, Pair ends) {
                    return Grid::for_tolerance({span.first, span.second}, tolerance, {ends.first, ends.second});
                  })
      .def_prop_ro("interval", [](const Grid& grid) { return Pair(grid.interval().start, grid.interval().end); })
      .def("nodes", [](const Grid& grid) { return copied(grid.nodes()); })
      .def("from_start", [](const Grid& grid) { return copied(grid.from_start()); })
      .def("to_end", [](const Grid& grid) { return copied(grid.to_end()); })
      .def("weights", [](const Grid& grid) { return copied(grid.weights()); })
      .def("basis", basis_of)
      .def("require_same", internal::require_same_grid)
      .def("convolution", weights_of<double>)
      .def("complex_convolution", weights_of<Complex>);
  bind_running<double>(module, "Running");
  bind_running<Complex>(module, "ComplexRunning");
}

}  // namespace sincconv::python
