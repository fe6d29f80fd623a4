#include <exception>
#include <new>
#include <string>

#include "arguments.hpp"
#include "files.hpp"
#include "interrupt.hpp"
#include "log.hpp"
#include "sincconv/outcome.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {
namespace {

ExitCode report(const std::string& message, ExitCode code) {
  log::error("sincconv: " + with_flags(message));
  return code;
}

ExitCode run(int count, const char* const* words) {
  try {
    const auto arguments = parse_arguments(count, words);
    if (!arguments) return exit_success;
    log::set_level(arguments->quiet, arguments->verbosity > 0);
    check_destinations(*arguments);
    watch_for_interrupts();
    return arguments->command(*arguments);
  } catch (const InputError& error) {
    log::error(error.what());
    return exit_bad_input;
  } catch (const OptionError& error) {
    const std::string complaint = std::string(error.what()).substr(error.option().size());
    return report(flag_for(error.option()) + complaint, exit_bad_input);
  } catch (const std::invalid_argument& error) {
    return report(error.what(), exit_bad_input);
  } catch (const Cancelled&) {
    return report("interrupted; no file was left half written", exit_failure);
  } catch (const std::bad_alloc& error) {
    if (std::string(error.what()).starts_with("out of memory")) return report(error.what(), exit_failure);
    return report("out of memory outside the solver: the tables are too long, or the result has too many --points",
                  exit_failure);
  } catch (const std::exception& error) {
    return report(error.what(), exit_failure);
  }
}

}  // namespace
}  // namespace sincconv::cli

int main(int count, char** words) {
  const int code = sincconv::cli::run(count, words);
  if (sincconv::cli::interrupted()) sincconv::cli::end_by_interrupt();
  return code;
}
