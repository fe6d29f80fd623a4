// The `fit` section. Reading a problem only checks it; its tables are read when a fit asks for its plan.
#pragma once

#include <filesystem>
#include <memory>

#include "read/yaml_tree.hpp"

namespace sincconv {
class ProblemFile;
struct FitPlan;
}  // namespace sincconv

namespace sincconv::reader {

struct Document;
struct FitSection;

/// Both throw InputError.
std::shared_ptr<const FitSection> read_fit_section(const Yaml& section, const Document& document,
                                                   const std::filesystem::path& folder);
FitPlan read_fit_plan(const Document& document, const ProblemFile& file);

}  // namespace sincconv::reader
