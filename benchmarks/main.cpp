// benchmark_solvers [NAME...] runs the named problems and parts, or all of them.
#include <exception>
#include <functional>
#include <iostream>
#include <set>

#include "cases.hpp"
#include "report.hpp"

int main(int count, char** arguments) try {
  const auto binaries = std::filesystem::path(arguments[0]).parent_path();
  std::set<std::string> unknown(arguments + 1, arguments + count);
  std::string known = "problems";
  const auto wanted = [&](const std::string& name) {
    known += ' ' + name;
    return count == 1 || unknown.erase(name) > 0;
  };
  const bool all_problems = unknown.erase("problems") > 0;
  std::vector<bench::Case> cases = bench::cases();
  std::erase_if(cases, [&](const bench::Case& problem) { return !wanted(problem.name) && !all_problems; });

  // Diffusion is first because it reports the peak memory of this process.
  std::vector<std::pair<std::string, std::function<void()>>> parts = {{"diffusion", bench::diffusion},
                                                                      {"threads", bench::threads},
                                                                      {"plate", bench::plate},
                                                                      {"growth", bench::growth},
                                                                      {"accuracy", bench::accuracy},
                                                                      {"kernels", bench::kernels},
                                                                      {"tables", bench::tables},
                                                                      {"reuse", bench::reuse},
                                                                      {"integrals", bench::integrals},
                                                                      {"sensitivities", bench::sensitivities},
                                                                      {"fits", bench::fits},
                                                                      {"compare", [&] { bench::compare(binaries); }},
                                                                      {"start", [&] { bench::start(binaries); }},
                                                                      {"sweep", [&] { bench::sweep(binaries); }}};
  std::erase_if(parts, [&](const auto& part) { return !wanted(part.first); });
  if (!unknown.empty()) {
    std::cerr << "no benchmark is named " << *unknown.begin() << "; there are: " << known << '\n';
    return 2;
  }
  for (const auto& part : parts) part.second();
  if (!cases.empty()) bench::work_precision(cases);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
