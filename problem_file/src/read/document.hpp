// A problem file, read and checked as far as is possible without the values of its parameters.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "read/syntax.hpp"
#include "read/table_entry.hpp"
#include "sincconv/options.hpp"
#include "sincconv/table.hpp"
#include "text/source.hpp"

namespace sincconv::reader {

/// A name that the file declares.
struct Definition {
  enum class Kind { unknown, parameter, define, output, kernel, transform, table };

  Kind kind = Kind::unknown;
  std::string name;
  Place place;
  Syntax body{};
  bool of_lag = false;  ///< it stands under `kernels`
  std::shared_ptr<const Table> table{};
  TableEntry entry{};
  std::string column{};                  ///< of the table, in words
  std::vector<std::string> warnings{};   ///< from reading the table
  std::vector<std::string> arguments{};  ///< of a function such as K(t, s)
  bool hidden = false;                   ///< an unknown that is no column; these stand after the others
  std::string remarks{};                 ///< on its times
  std::optional<double> origin{};        ///< the moment of its first row, if its times are dates or clock times

  std::shared_ptr<const Table> continued{};  ///< the table, past its ends too if its entry says how
  std::shared_ptr<const Samples> rows{};     ///< as they were given, if a time is repeated
};

/// An entry of `initial`, `history` or `exact`.
struct Assignment {
  std::size_t column = 0;  ///< among the unknowns and then the outputs
  int primes = 0;
  Place place;
  Syntax value;
  std::optional<Syntax> time{};  ///< as in y(0): 1
};

/// An entry of `events`. It has `at`, `every` or `when`.
struct EventEntry {
  Place place;
  std::vector<Syntax> at{};
  std::optional<Syntax> every{};
  std::optional<Syntax> from{};
  std::optional<Syntax> until{};
  std::optional<Syntax> when{};  ///< positive where the condition holds
  std::vector<Assignment> set{};
  bool stop = false;
  bool hidden = false;  ///< it is not the file's own, and results do not list it
};

struct FitSection;

/// What holds an expression here must be visited in derive/draft.cpp, which renumbers the definitions.
struct Document {
  std::shared_ptr<const Source> source;
  std::string name;
  std::string description;
  std::string variable = "t";  ///< the name of time

  std::vector<Definition> definitions;  ///< the unknowns come first
  std::map<std::string, std::size_t, std::less<>> declared;
  std::size_t unknowns = 0;
  std::size_t companions = 0;        ///< the last so many unknowns serve sensitivities alone
  std::vector<std::size_t> outputs;  ///< among the definitions

  Syntax start;
  Syntax end;
  std::vector<Syntax> equations;
  std::vector<Assignment> initial;
  std::vector<Assignment> history;
  std::vector<Assignment> exact;
  std::vector<Syntax> breakpoints;
  std::vector<EventEntry> events;
  std::optional<Place> initial_place;
  std::vector<Syntax> conditions;  ///< equations at chosen times, for the initial values that are left out
  std::vector<Assignment> guess;   ///< for those values
  std::shared_ptr<const FitSection> fit;

  Options options;  ///< those given as words
  std::string method = "auto";
  std::map<std::string, Syntax, std::less<>> numbers;  ///< of the sections `solver` and `output`, by key
  std::vector<Syntax> times;
  bool log_spacing = false;
  std::vector<std::filesystem::path> table_files;
  std::optional<Choice> times_of;     ///< the table whose times are those of the output
  std::vector<std::string> warnings;  ///< from reading the problem file itself
};

/// Reads the file's bytes and the tables that it names. Throws InputError.
Document read_document(std::string_view bytes, const std::filesystem::path& path,
                       const std::vector<TableSetting>& tables);

}  // namespace sincconv::reader
