// A table of parameters, with a member of a sweep in each row.
#pragma once

#include <filesystem>

#include "read/document.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::reader {

/// Throws InputError.
Members read_members(const Document& document, const std::filesystem::path& path);

}  // namespace sincconv::reader
