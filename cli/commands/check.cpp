#include "commands.hpp"
#include "files.hpp"
#include "job.hpp"
#include "text.hpp"

namespace sincconv::cli {

ExitCode run_check(const Arguments& arguments) {
  std::string description = load_problem(arguments).describe();
  if (!description.ends_with('\n')) description += '\n';
  write_text("", printable(description));
  return exit_success;
}

}  // namespace sincconv::cli
