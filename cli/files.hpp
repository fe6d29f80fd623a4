// Standard input, and writing results so that a file is replaced whole or not at all.
#pragma once

#include <span>
#include <stdexcept>
#include <string>

#include "arguments.hpp"

namespace sincconv::cli {

class WriteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws if --output or --plot cannot be written or would destroy something, so that no long solve is wasted.
void check_destinations(const Arguments& arguments);

/// Throws if one of them is the file `input`, which the message calls `what`.
void check_spared(const Arguments& arguments, const std::string& input, const std::string& what);

/// For work that computed nothing: whether `path` is a file of earlier results, which is then to stay. It says so.
bool keeps_older_file(const std::string& path);

/// All of it. Throws UsageError.
std::string read_standard_input();

/// Writes the pieces to `path`, or to standard output if it is empty. Throws WriteError. After an interrupt it throws
/// Cancelled rather than replace a file.
void write_text(const std::string& path, std::span<const std::string> pieces);
void write_text(const std::string& path, const std::string& text);

}  // namespace sincconv::cli
