// What a problem may ask of the reader. docs/problem-file.md states each figure.
#pragma once

#include <cstddef>

namespace sincconv::reader::limits {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

constexpr std::size_t problem_bytes = mebibyte;  ///< also after YAML's aliases are expanded
constexpr std::size_t yaml_depth = 32;
constexpr std::size_t bracket_depth = 100;
constexpr std::size_t definition_depth = 1000;  ///< of operations and names, through all the definitions used
constexpr std::size_t operations = 500'000;     ///< distinct ones, with the Jacobian
constexpr std::size_t function_calls = 20'000;  ///< of those that the file defines with arguments
constexpr std::size_t unknowns = 2000;
constexpr std::size_t memory_terms = 10'000;
constexpr int order = 20;

constexpr std::size_t table_bytes = 512 * mebibyte;  ///< also what a workbook unpacks to
constexpr std::size_t table_rows = 2'000'000;        ///< of all tables together
constexpr std::size_t title_rows = 10'000;
constexpr std::size_t table_columns = 20'000;
constexpr std::size_t breakpoints = 2'000'000;

constexpr std::size_t output_points = 1'000'000;
constexpr std::size_t n = 500;

}  // namespace sincconv::reader::limits
