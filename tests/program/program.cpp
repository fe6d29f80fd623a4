#include "program.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace sincconv::testing {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::istringstream stream(text);
  std::vector<std::string> pieces;
  for (std::string piece; std::getline(stream, piece, separator);) pieces.push_back(piece);
  return pieces;
}

}  // namespace

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::vector<std::string> lines_of(const std::string& text) { return pieces_of(text, '\n'); }

Csv::Csv(const std::string& text) {
  for (const std::string& line : lines_of(text)) {
    if (!line.starts_with('#')) (header.empty() ? header : rows.emplace_back()) = pieces_of(line, ',');
  }
}

std::vector<std::string> Csv::words(const std::string& column) const {
  const auto place = std::find(header.begin(), header.end(), column);
  if (place == header.end()) throw std::runtime_error("there is no column " + column);
  std::vector<std::string> cells;
  cells.reserve(rows.size());
  for (const auto& row : rows) cells.push_back(row.at(place - header.begin()));
  return cells;
}

std::vector<double> Csv::numbers(const std::string& column) const {
  std::vector<double> values;
  for (const std::string& cell : words(column)) values.push_back(std::stod(cell));
  return values;
}

Scratch::Scratch() {
  std::string name = fs::temp_directory_path() / "sincconv-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  root_ = name;
  fs::create_directory(path(""));
  fs::copy(SINCCONV_SOURCE_DIR "/problems", path("problems"));
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Scratch::write(const std::string& name, const std::string& text) const {
  std::ofstream(path(name), std::ios::binary) << text;
}

std::set<std::string> Scratch::files() const {
  std::set<std::string> names;
  for (const auto& entry : fs::directory_iterator(path(""))) names.insert(entry.path().filename());
  names.erase("problems");
  return names;
}

pid_t Scratch::start(const std::string& script) const {
  std::array<std::string, 6> words{
      "bash", "-c",     "cd \"$1\"; PATH=$2:$PATH; exec </dev/null >../out 2>../err\n" + script,
      "bash", path(""), SINCCONV_BINARY_DIR};
  std::array<char*, words.size() + 1> pointers{};
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  pid_t process = 0;
  // Tests that run in the background of a script would pass an ignored SIGINT on.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawnp(&process, "bash", nullptr, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  if (error != 0) throw std::runtime_error("cannot start bash");
  return process;
}

Finished Scratch::wait(pid_t process) const {
  int status = 0;
  waitpid(process, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(root_ / "out"), read_file(root_ / "err"),
          WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

}  // namespace sincconv::testing
