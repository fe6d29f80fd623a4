// Runs the binary as a user does, in a scratch folder, and reads what it writes.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace sincconv::testing {

/// Throws if there is no such file.
std::string read_file(const std::filesystem::path& path);

std::vector<std::string> lines_of(const std::string& text);

inline bool contains(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

/// Comma-separated cells under a header. Lines that start with # are skipped.
struct Csv {
  explicit Csv(const std::string& text);

  [[nodiscard]] std::vector<std::string> words(const std::string& column) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& column) const;

  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
};

struct Finished {
  int code = -1;  ///< -1 if a signal killed it
  std::string out;
  std::string err;
  int signal = 0;  ///< the one that killed it
};

/// A new folder that holds a copy of problems/, and is deleted at the end.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return root_ / "work" / name; }
  void write(const std::string& name, const std::string& text) const;
  [[nodiscard]] std::string read(const std::string& name) const { return read_file(path(name)); }

  /// The names in the folder, hidden ones included, apart from problems/.
  [[nodiscard]] std::set<std::string> files() const;

  /// Runs a bash script there, with sincconv on the PATH.
  Finished run(const std::string& script) const { return wait(start(script)); }

  /// The same in two steps, for one script at a time.
  [[nodiscard]] pid_t start(const std::string& script) const;
  [[nodiscard]] Finished wait(pid_t process) const;

 private:
  std::filesystem::path root_;
};

}  // namespace sincconv::testing
