// The loop over a function that takes one time after another. In Python it would cost as much as a short function.
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>

#include "binding.hpp"

namespace sincconv::python {
namespace {

bool read_floats(nb::handle sequence, std::span<double> out) {
  PyObject* const items = sequence.ptr();
  if (static_cast<std::size_t>(PySequence_Fast_GET_SIZE(items)) != out.size()) return false;
  for (std::size_t i = 0; i < out.size(); ++i) {
    PyObject* const item = PySequence_Fast_ITEMS(items)[i];
    if (!PyFloat_Check(item)) return false;
    out[i] = PyFloat_AS_DOUBLE(item);
  }
  return true;
}

bool read_buffer(nb::handle array, std::string_view format, std::span<double> out) {
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_ND | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return false;
  }
  const bool fits = view.ndim == 1 && view.format == format && static_cast<std::size_t>(view.len) == out.size_bytes();
  if (fits) std::memcpy(out.data(), view.buf, out.size_bytes());
  PyBuffer_Release(&view);
  return fits;
}

/// function(t, row, *args) for each time and each row of `rows`, as doubles. Results in any but the usual forms go
/// through `convert`, which gives a plain array or raises.
nb::object call_each(nb::handle function, const Array<>& times, nb::handle rows, const nb::tuple& args,
                     std::size_t unknowns, bool complex, nb::handle convert) {
  const std::size_t width = complex ? 2 * unknowns : unknowns;
  const std::string_view format = complex ? "Zd" : "d";
  std::vector<double> results(times.size() * width);
  std::vector<PyObject*> arguments(2);
  for (const nb::handle argument : args) arguments.push_back(argument.ptr());
  for (std::size_t i = 0; i < times.size(); ++i) {
    const nb::float_ t(times.data()[i]);
    const nb::object row = nb::steal(PySequence_GetItem(rows.ptr(), static_cast<Py_ssize_t>(i)));
    if (!row.is_valid()) throw nb::python_error();
    arguments[0] = t.ptr();
    arguments[1] = row.ptr();
    const nb::object result =
        nb::steal(PyObject_Vectorcall(function.ptr(), arguments.data(), arguments.size(), nullptr));
    if (!result.is_valid()) throw nb::python_error();

    const std::span<double> out(results.data() + i * width, width);
    if (width == 1 && PyFloat_Check(result.ptr())) {
      out[0] = PyFloat_AS_DOUBLE(result.ptr());
      continue;
    }
    if (result.type().is(rows.type()) && read_buffer(result, format, out)) continue;
    const bool listed = PyList_Check(result.ptr()) || PyTuple_Check(result.ptr());
    if (listed && !complex && read_floats(result, out)) continue;
    if (!read_buffer(convert(result), format, out)) throw std::logic_error("a result was not converted");
  }
  return to_numpy(std::move(results));
}

}  // namespace

void bind_calls(nb::module_& module) { module.def("call_each", call_each); }

}  // namespace sincconv::python
