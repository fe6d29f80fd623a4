#include "arguments.hpp"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <utility>

#include "commands.hpp"
#include "examples.hpp"
#include "files.hpp"
#include "sincconv/internal/plain_number.hpp"
#include "sincconv/version.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t max_jobs = 1024;
constexpr std::size_t max_starts = 10'000;

std::string ending_of(const std::string& path) {
  return CLI::detail::to_lower(std::filesystem::path(path).extension().string());
}

Format format_for(const std::string& ending) {
  if (ending == ".json") return Format::json;
  if (ending == ".tsv") return Format::tsv;
  return ending == ".txt" ? Format::table : Format::csv;
}

/// Adds the options of one command. Values are read here rather than by CLI11, which takes 010 for 8 and accepts NaN.
class Command {
 public:
  Command(CLI::App& command, Arguments& arguments) : app_(command), arguments_(arguments) {
    app_.add_option("FILE", arguments.file, "The problem file (YAML), or - for standard input")->type_name("");
  }

  Command& settings(const char* form = "NAME=VALUE", const char* help = "Change a parameter; may be repeated") {
    app_.add_option("--set", arguments_.settings, help)->type_name(form)->allow_extra_args(false);
    option("--data", "NAME=PATH", "Read a table from another file; may be repeated",
           [&to = arguments_.tables](const std::string& text) { to.push_back(text); });
    return *this;
  }

  Command& members() {
    option("--members", "FILE", "A table of parameters, with one member in each row",
           [&to = arguments_.members](const std::string& path) { to = path; });
    return *this;
  }

  Command& sensitivities() {
    option("--sensitivities", "NAME,...", "Add the derivatives of each column by these parameters",
           [&to = arguments_.sensitivities](const std::string& names) {
             for (const std::string& name : split(names, ',')) {
               if (name.empty()) throw UsageError("--sensitivities has an empty item: remove the stray separator");
               to.push_back(name);
             }
           });
    return *this;
  }

  Command& search() {
    count("--starts", arguments_.starts, "Also start from N - 1 seeded points within the bounds [1]", max_starts);
    count("--max-trials", arguments_.max_trials, "Give up after this many points from one start [500]", max_points);
    return *this;
  }

  Command& accuracy() {
    solver("tolerance", "X", "Largest error, relative to each column's largest magnitude [1e-10]");
    solver("absolute_tolerance", "X", "Error allowed on top of that [0]");
    solver("error_control", "global|local", "local: no global estimate, for chaos [global]");
    solver("max_panels", "N", "Give up after this many panels in one pass [200000]");
    return *this;
  }

  Command& method(const std::vector<std::string>& names, const char* help) {
    choice("--method", names, help, [&to = arguments_](const std::string& word) {
      to.methods.push_back(word);
      to.overrides.method = word;
    });
    return *this;
  }

  Command& any_method(const char* help = "The solver [auto]") {
    return method({"auto", "sinc-de", "sinc-se", "cvode", "ida"}, help);
  }

  Command& one_panel(const char* help_for_n) {
    solver("weights", "product|stenger", "Weights of sinc-de and sinc-se [product]");
    solver("n", "N", help_for_n);
    solver("d", "X", "Half-width of the strip of analyticity [1.57 for DE, 3.14 for SE]");
    return *this;
  }

  Command& results(std::optional<Format>& format) {
    option("--times", "T,T,...", "The output times", [&to = arguments_.times](const std::string& text) { to = text; });
    count("--points", arguments_.points, "Or their number, spaced as the file says [201]", max_points, std::size_t{2});
    option("--times-of", "NAME", "Or the times of a table's rows",
           [&to = arguments_.times_of](const std::string& name) { to = name; });
    return report(format, "[by the ending of --output; else table on a terminal, or csv]");
  }

  Command& report(std::optional<Format>& format, const char* help) {
    choice("--format", {"table", "csv", "json", "tsv"}, help,
           [&format](const std::string& word) { format = word == "table" ? Format::table : format_for("." + word); });
    option("-o,--output", "PATH", "Write the results there instead of to standard output",
           [&to = arguments_.output](const std::string& path) { to = path == "-" ? "" : path; });
    app_.add_flag("-q,--quiet", arguments_.quiet, "Report failures and warnings only");
    app_.add_flag("-v,--verbose", arguments_.verbosity, "Report the work done too; twice, each panel that solve tries");
    return *this;
  }

  Command& plot() {
    option("--plot", "PATH.svg", "Draw the results", [&to = arguments_.plot](const std::string& path) {
      if (ending_of(path) != ".svg") throw UsageError("--plot is '" + path + "', but must end in .svg");
      to = path;
    });
    return *this;
  }

  Command& view(const char* help_for_x) {
    option("--x", "COLUMN", help_for_x, [&to = arguments_.x](const std::string& name) { to = name; });
    option("--y", "COLUMN", "A column or table to draw; may be repeated [every column]",
           [&to = arguments_.y](const std::string& names) {
             for (const std::string& name : split(names, ',')) {
               if (std::find(to.begin(), to.end(), name) == to.end()) to.push_back(name);
             }
           });
    return axes();
  }

  Command& axes() {
    choice("--log", {"x", "y", "xy", "none"}, "The logarithmic axes [those that suit the curves]",
           [&to = arguments_.log](const std::string& word) { to = word; });
    return *this;
  }

  Command& jobs() {
    count("-j,--jobs", arguments_.jobs, "Threads [one for each core]", max_jobs);
    return *this;
  }

 private:
  using Reader = std::function<void(const std::string&)>;

  void option(const std::string& flags, const std::string& form, const char* help, const Reader& read) {
    const auto read_each = [flags, read](const CLI::results_t& words) {
      for (const std::string& word : words) {
        if (word.empty()) throw UsageError(long_name(flags) + " needs a value");
        read(word);
      }
      return true;
    };
    app_.add_option(flags, read_each, help)->type_name(form)->take_all();
  }

  void choice(const std::string& flag, const std::vector<std::string>& words, const char* help, const Reader& read) {
    option(flag, join(words, "|"), help, [flag, words, read](const std::string& word) {
      if (std::find(words.begin(), words.end(), word) == words.end()) {
        throw refusal(flag, word, "one of " + join(words, ", "));
      }
      read(word);
    });
  }

  /// One of the solver's options, which the library reads and checks.
  void solver(const std::string& name, const char* form, const char* help) {
    option(flag_for(name), form, help,
           [name, &to = arguments_.overrides](const std::string& word) { set_option(to, name, word); });
  }

  template <class Integer>
  void count(const char* flags, std::optional<Integer>& to, const char* help, Integer most, Integer least = 1) {
    option(flags, "N", help, [flags, &to, least, most](const std::string& word) {
      const auto value = internal::whole_number(word, least, most);
      if (!value) {
        throw refusal(flags, word, "a whole number from " + std::to_string(least) + " to " + std::to_string(most));
      }
      to = static_cast<Integer>(*value);
    });
  }

  static std::string long_name(const std::string& flags) { return flags.substr(flags.find("--")); }

  static UsageError refusal(const std::string& flags, const std::string& word, const std::string& constraint) {
    return UsageError{long_name(flags) + " is '" + word + "', but must be " + constraint};
  }

  CLI::App& app_;
  Arguments& arguments_;
};

void add_options(Command options, const std::string& command, std::optional<Format>& format) {
  constexpr const char* fixed_grid = "Use the paper's grid of 2N + 1 nodes; the tolerance is not enforced";
  if (command == "sweep") {
    options.settings("NAME=VALUES", "A list A,B,C or a range FIRST:LAST:COUNT[:log]; repeat for every combination");
    options.members().jobs().accuracy().results(format).plot();
    options.view("A column, table or parameter for the horizontal axis [t]").any_method().one_panel(fixed_grid);
    return;
  }
  options.settings();
  if (command == "solve") {
    options.sensitivities().jobs().accuracy().results(format).plot().view(
        "A column or table for the horizontal axis [t]");
    options.any_method().one_panel(fixed_grid);
  } else if (command == "fit") {
    options.search().jobs().accuracy().report(format, "[by the ending of --output; else table]").plot().axes();
  } else if (command == "convergence") {
    options.results(format).plot().method({"sinc-de", "sinc-se"}, "Only this map [both]");
    options.one_panel("The largest grid, of 2N + 1 nodes [80]");
  } else if (command == "compare") {
    options.results(format).plot().any_method("May be repeated [auto, cvode and ida]");
  }
}

void add_commands(CLI::App& app, Arguments& arguments, std::optional<Format>& format) {
  const auto add = [&](const char* name, const char* purpose, const char* examples, decltype(Arguments::command) run) {
    CLI::App* command = app.add_subcommand(name, purpose)->footer(examples)->group("Commands");
    // Only the command that is called gets its options: building them all would take as long as a short solve.
    command->preparse_callback([&arguments, &format, command, run](std::size_t) {
      arguments.command = run;
      add_options({*command, arguments}, command->get_name(), format);
    });
  };
  add("solve", "Solve a problem to a tolerance", solve_examples, run_solve);
  add("check", "Say how a file is understood, without solving", check_examples, run_check);
  add("convergence", "Error against the number of nodes, SE beside DE", convergence_examples, run_convergence);
  add("compare", "Error against time, sincconv beside SUNDIALS", compare_examples, run_compare);
  add("sweep", "Solve for many values of the parameters, on all cores", sweep_examples, run_sweep);
  add("fit", "Fit parameters to measurements, with error bars", fit_examples, run_fit);
}

/// CLI11 would only list the words that it did not expect; this says what to type instead.
void refuse_leftovers(const CLI::App& app) {
  std::vector<std::string> words = app.remaining(true);
  std::erase(words, "--");  // CLI11 heeds the end of the options, but lists it too
  if (app.get_subcommands().empty()) {
    const std::string commands =
        "the commands are solve, check, convergence, compare, sweep and fit; see sincconv --help";
    if (words.empty()) throw UsageError("name a command: " + commands);
    if (ending_of(words[0]) == ".yaml" || ending_of(words[0]) == ".yml") {
      throw UsageError("name a command first: sincconv solve " + words[0]);
    }
    throw UsageError("'" + words[0] + "' is not a command: " + commands);
  }
  if (words.empty()) return;
  const CLI::App& command = *app.get_subcommands().front();
  if (!words[0].starts_with('-')) {
    throw UsageError("'" + words[0] + "' is one word too many: " + command.get_name() +
                     " takes one file, and a list is written with commas and no spaces");
  }
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    if (option->nonpositional()) flags.push_back(option->get_name());
  }
  throw UsageError(command.get_name() + " has no option " + words[0] + "; it has " + join(flags, ", "));
}

void refuse_conflicts(const Arguments& arguments) {
  std::vector<std::string> times;
  if (arguments.times) times.emplace_back("--times");
  if (arguments.points) times.emplace_back("--points");
  if (arguments.times_of) times.emplace_back("--times-of");
  if (times.size() > 1) throw UsageError("give either " + times[0] + " or " + times[1] + ", not both");
  const std::string view = arguments.x ? "--x" : !arguments.y.empty() ? "--y" : arguments.log ? "--log" : "";
  if (!view.empty() && arguments.plot.empty()) throw UsageError(view + " says what a plot shows: add --plot PATH.svg");
  auto readers = std::ranges::count_if(arguments.tables, [](const std::string& text) { return text.ends_with("=-"); });
  readers += (arguments.file == "-" ? 1 : 0) + (arguments.members == "-" ? 1 : 0);
  if (readers > 1) throw UsageError("standard input can be read only once, but - stands for several files");
}

Format default_format(const std::string& output) {
  if (output.empty()) return isatty(STDOUT_FILENO) != 0 ? Format::table : Format::csv;
  const std::string ending = ending_of(output);
  if (ending == ".svg") throw UsageError("--output writes numbers; for a picture use --plot " + output);
  return format_for(ending);
}

}  // namespace

std::string flag_for(std::string option) {
  std::replace(option.begin(), option.end(), '_', '-');
  return "--" + option;
}

std::string with_flags(std::string message) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 3> spellings{{
      {"Options::max_panels", "`--max-panels`"},
      {"ErrorControl::local", "`--error-control local`"},
      {"choose the method sinc-de or sinc-se", "add --method sinc-de or --method sinc-se"},
  }};
  for (const auto& [name, flag] : spellings) {
    const std::size_t place = message.find(name);
    if (place != std::string::npos) message.replace(place, name.size(), flag);
  }
  return message;
}

std::optional<Arguments> parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  std::optional<Format> format;
  CLI::App app("Solves Volterra equations and fractional differential equations to a stated tolerance.", "sincconv");
  app.allow_extras()->require_subcommand(0, 1)->footer(overview);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND FILE");
  app.set_version_flag("--version", "sincconv " SINCCONV_VERSION);
  add_commands(app, arguments, format);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    std::ostringstream answer;
    app.exit(request, answer);
    write_text("", answer.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }

  refuse_leftovers(app);
  if (arguments.file.empty()) {
    throw UsageError("name a problem file: sincconv " + app.get_subcommands().front()->get_name() + " FILE");
  }
  refuse_conflicts(arguments);
  if (!format && arguments.command == run_fit && arguments.output.empty()) format = Format::table;
  arguments.format = format ? *format : default_format(arguments.output);
  return arguments;
}

}  // namespace sincconv::cli
