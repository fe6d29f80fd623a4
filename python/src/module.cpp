// The module, its exceptions, and Ctrl-C.
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <stdexcept>

#include "binding.hpp"
#include "sincconv/version.hpp"

namespace sincconv::python {
namespace {

// Soon enough to feel immediate, and seldom enough that waiting for the GIL costs little.
constexpr std::chrono::milliseconds signal_interval{100};

void check_signals() {
  const nb::gil_scoped_acquire locked;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const OptionError& error) {
    const std::string name = error.option() == "times" ? "t_eval" : error.option();
    PyErr_SetString(PyExc_ValueError, (name + std::string(error.what()).substr(error.option().size())).c_str());
  } catch (const std::out_of_range& error) {  // a time, not an index
    PyErr_SetString(PyExc_ValueError, error.what());
  }
}

}  // namespace

Overrides to_overrides(const Pairs& options) {
  Overrides overrides;
  for (const auto& [name, text] : options) set_option(overrides, name, text);
  return overrides;
}

std::vector<Setting> to_settings(const Pairs& parameters) {
  std::vector<Setting> settings;
  settings.reserve(parameters.size());
  for (const auto& [name, expression] : parameters) settings.emplace_back(name, expression);
  return settings;
}

Outcome solve_interruptibly(const std::string& method, const Problem& problem, Options options,
                            const std::vector<double>& times) {
  using Clock = std::chrono::steady_clock;
  auto due = Clock::now() + signal_interval;
  options.progress = [&due](const Progress&) {
    if (Clock::now() >= due) {
      check_signals();
      due = Clock::now() + signal_interval;
    }
    return true;
  };
  const nb::gil_scoped_release unlocked;
  Outcome outcome = solve_with(method, problem, std::move(options), times);
  if (!outcome.applicable())
    throw std::invalid_argument("the method " + method + " cannot be used: " + outcome.message);
  return outcome;
}

// Only Python's main thread sees signals, so the caller's thread watches for them while another does the work.
void study_interruptibly(const std::function<void(const std::function<bool()>&)>& study) {
  const nb::gil_scoped_release unlocked;
  std::atomic<bool> wanted{true};
  std::future<void> work = std::async(std::launch::async, [&] { study([&] { return wanted.load(); }); });
  try {
    while (work.wait_for(signal_interval) == std::future_status::timeout) check_signals();
  } catch (...) {
    wanted = false;
    throw;
  }
  work.get();
}

}  // namespace sincconv::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  namespace nb = nanobind;
  namespace python = sincconv::python;
  nb::set_leak_warnings(false);  // a script's globals and tracebacks outlive the module
  module.attr("version") = SINCCONV_VERSION;
  const nb::exception<sincconv::InputError> input_error(module, "InputError", PyExc_ValueError);
  const nb::exception<sincconv::KernelError> kernel_error(module, "KernelError", PyExc_ValueError);
  const nb::exception<sincconv::SolveError> solve_error(module, "SolveError", PyExc_RuntimeError);
  nb::register_exception_translator(python::translate);
  python::bind_outcome(module);
  python::bind_kernels(module);
  python::bind_model(module);
  python::bind_fit(module);
  python::bind_equations(module);
  python::bind_calls(module);
  python::bind_operators(module);
}
