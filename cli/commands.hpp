// The commands, one file each. They throw UsageError, InputError and WriteError, which main() turns into exit codes.
#pragma once

#include "arguments.hpp"

namespace sincconv::cli {

ExitCode run_solve(const Arguments& arguments);
ExitCode run_check(const Arguments& arguments);
ExitCode run_convergence(const Arguments& arguments);
ExitCode run_compare(const Arguments& arguments);
ExitCode run_sweep(const Arguments& arguments);
ExitCode run_fit(const Arguments& arguments);

}  // namespace sincconv::cli
