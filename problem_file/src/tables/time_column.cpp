#include "tables/time_column.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace sincconv::reader {
namespace {

// Each is read in full, so a file with very many is searched only so far.
constexpr std::size_t most_candidates = 12;

// What a column of times holds, the most wanted first.
enum class Kind { elapsed, clock, date, date_as_number };

// How a column runs, apart from its cells that cannot be read.
struct Course {
  std::size_t read = 0;
  std::size_t falls = 0;
  std::size_t repeats = 0;
  bool whole = true;
  bool counts = true;  // in steps of 1
  double first = 0;
  double last = 0;
  double digest = 0;  // the same for equal columns

  void add(double value) {
    whole = whole && value == std::floor(value);
    if (read++ == 0) {
      first = value;
    } else {
      falls += value < last ? 1 : 0;
      repeats += value == last ? 1 : 0;
      counts = counts && whole && value == last + 1;
    }
    digest += value * static_cast<double>(read);
    last = value;
  }

  // Every time may come twice, as in a staircase. The number of a cycle or a step comes more often.
  [[nodiscard]] bool rises() const { return falls == 0 && last > first && 2 * repeats <= read; }
  [[nodiscard]] bool always_rises() const { return rises() && repeats == 0; }
  [[nodiscard]] bool equals(const Course& other) const { return last == other.last && digest == other.digest; }
};

template <class Row>
Course course_of(const Row& cells) {
  Course best;
  for (const char mark : {'.', ','}) {
    Course course;
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (const auto number = read_number(cells[k], mark)) course.add(number->value);
    }
    if (course.read > best.read || (course.read == best.read && course.falls < best.falls)) best = course;
    if (best.read == cells.size() && best.falls == 0) break;
  }
  return best;
}

struct Candidate {
  TimeAxis axis;
  Kind kind;
  Sense sense;
  Course course{};
};

class TimeFinder {
 public:
  TimeFinder(Grid& grid, const TableRequest& request, std::optional<std::size_t> values)
      : grid_(grid), header_(grid.header()), request_(request), values_(values), first_(candidate_at(grid.first())) {}

  TimeAxis run() {
    gather();
    const bool dated = first_.kind == Kind::clock || first_.kind == Kind::date;
    if (dated) return after_moments();
    first_.course = course_of(grid_[grid_.first()]);
    check_for_missing_heading();
    if (first_.sense >= Sense::time && (first_.course.rises() || request_.observations)) return first_.axis;
    if (first_.sense == Sense::perhaps_time && first_.course.always_rises() && !any_plainly_time()) return first_.axis;
    const std::vector<Candidate> rising = best_rising(Kind::date_as_number);
    if (rising.empty()) return without_rising_candidate();
    // Of two columns, the second may well hold times as its values.
    const bool two_columns = grid_.end() == grid_.first() + 2;
    if (!first_.course.always_rises() || first_.axis.column == values_ || any_plainly_time() ||
        (numbers_rows() && !two_columns)) {
      return only(rising);
    }
    const std::size_t other = rising[0].axis.column;
    const bool has_other_unit = !header_.unit(grid_.first()).empty() && values_;
    if (!two_columns) has_other_unit ? doubt(other, grid_.first()) : doubt(grid_.first(), other);
    return has_other_unit ? only(rising) : first_.axis;
  }

 private:
  [[nodiscard]] Candidate candidate_at(std::size_t column) const {
    const TimeAxis axis = axis_at(grid_, column);
    const Sense sense = header_.sense(column);
    const auto moment = axis.column < grid_.top().size() ? read_moment(grid_.top()[axis.column]) : std::nullopt;
    if (moment) return {axis, moment->date == Moment::Date::none ? Kind::clock : Kind::date, sense};
    return {axis, sense == Sense::calendar ? Kind::date_as_number : Kind::elapsed, sense};
  }

  void gather() {
    std::vector<std::size_t> columns{grid_.first(), values_.value_or(grid_.first() + 1)};
    for (std::size_t k = grid_.first() + 1; k < grid_.end() && others_.size() < most_candidates; ++k) {
      const Candidate other = candidate_at(k);
      if (k == values_ || other.axis.column != k || (other.kind == Kind::elapsed && other.sense < Sense::perhaps_time))
        continue;
      others_.push_back(other);
      // The others matter only if the first column is in doubt.
      if (first_.sense < Sense::time && other.kind == Kind::elapsed) columns.push_back(k);
    }
    grid_.load(columns);
  }

  void measure(Candidate& candidate) {
    if (candidate.course.read > 0) return;
    if (candidate.kind == Kind::elapsed || candidate.kind == Kind::date_as_number) {
      candidate.course = course_of(grid_[candidate.axis.column]);
      return;
    }
    for (const double time : rising_elapsed(grid_, candidate.axis)) {
      if (!std::isnan(time)) candidate.course.add(time);
    }
  }

  // The candidates that rise, of the most wanted kind up to `last`. A vague name counts only where no other does.
  std::vector<Candidate> best_rising(Kind last) {
    std::vector<Candidate> found;
    for (const Kind kind : {Kind::elapsed, Kind::clock, Kind::date, Kind::date_as_number}) {
      for (const bool vague : {false, true}) {
        if (kind > last || !found.empty()) return found;
        for (Candidate& other : others_) {
          if (other.kind != kind || (kind == Kind::elapsed && other.sense == Sense::perhaps_time) != vague) continue;
          measure(other);
          if (vague ? other.course.always_rises() && !is_temperature(other) : other.course.rises())
            found.push_back(other);
        }
      }
    }
    return found;
  }

  // T without a unit is more often that than a time.
  [[nodiscard]] bool is_temperature(const Candidate& other) const {
    return header_.name(other.axis.column).starts_with('T') && header_.unit(other.axis.column).empty();
  }

  [[nodiscard]] bool any_plainly_time() const {
    return std::ranges::any_of(others_, [&](const Candidate& other) {
      return other.kind == Kind::elapsed && is_plainly_time(header_.name(other.axis.column));
    });
  }

  [[nodiscard]] bool numbers_rows() const {
    return first_.course.counts || (first_.course.whole && first_.sense == Sense::row_numbers);
  }

  [[nodiscard]] std::string_view cell_for(std::size_t column) const {
    return column < header_.names().size() ? header_.name(column) : grid_[column][0];
  }

  TimeAxis only(const std::vector<Candidate>& rising) {
    if (std::ranges::all_of(rising, [&](const Candidate& other) { return other.course.equals(rising[0].course); })) {
      return rising[0].axis;
    }
    std::vector<std::string> columns;
    columns.reserve(rising.size());
    for (const Candidate& other : rising) columns.push_back(grid_.in_words(other.axis.column));
    grid_.text().fail_at(cell_for(rising[1].axis.column), "the time could be " + join(columns, " or "),
                         "choose one, as in 'time: " + grid_.key_for(rising[0].axis.column) + "'");
  }

  void doubt(std::size_t taken, std::size_t other) {
    grid_.text().warn_at(
        cell_for(other), grid_.in_words(taken) + " is taken for the time, but it could be " + grid_.in_words(other),
        "choose one with 'time: " + grid_.key_for(taken) + "' or 'time: " + grid_.key_for(other) + "'");
  }

  TimeAxis after_moments() {
    if (grid_.end() <= grid_.first() + (first_.axis.clock ? 3 : 2)) return first_.axis;
    std::vector<Candidate> rising = best_rising(first_.kind == Kind::date ? Kind::clock : Kind::elapsed);
    // A number without a unit cannot be given in the unit that is asked for.
    std::erase_if(rising, [&](const Candidate& other) {
      return request_.time_unit && other.kind == Kind::elapsed && !seconds_in(header_.unit(other.axis.column));
    });
    if (rising.empty() && !others_.empty() && !request_.observations) {
      measure(first_);
      if (!first_.course.rises()) rising = best_rising(Kind::date_as_number);
    }
    return rising.empty() ? first_.axis : only(rising);
  }

  [[nodiscard]] bool could_be_time_after_row_numbers() {
    return grid_.end() >= grid_.first() + 3 && first_.course.whole &&
           course_of(grid_[grid_.first() + 1]).always_rises();
  }

  [[noreturn]] void refuse_row_numbers() {
    grid_.text().fail_at(grid_[grid_.first()][0],
                         "the first column seems to number the rows, and no other is named as the time",
                         "add 'time: 2', or 'time: 1' if these are times; or leave out the row numbers (pandas: "
                         "index=False; R: row.names=FALSE)");
  }

  void check_for_missing_heading() {
    if (header_.names().size() + 1 == grid_.top().size() && could_be_time_after_row_numbers()) refuse_row_numbers();
  }

  // A column that is named as the time is taken although it does not rise, so that the message says where it falls.
  TimeAxis without_rising_candidate() {
    const Column& cells = grid_[grid_.first()];
    const bool is_text = !cells[0].empty() && 2 * first_.course.read < cells.size();
    if (first_.sense >= Sense::perhaps_time && !any_plainly_time()) return despite_repeats();
    std::vector<Candidate> named = others_;
    std::erase_if(named,
                  [](const Candidate& other) { return other.kind == Kind::elapsed && other.sense < Sense::time; });
    std::ranges::stable_sort(named, {}, &Candidate::kind);
    const bool row_heading = first_.sense == Sense::row_numbers && first_.course.whole;
    if (!named.empty() && (is_text || row_heading || any_plainly_time() || !first_.course.always_rises())) {
      return named[0].axis;
    }
    if (is_text) {
      grid_.text().fail_at(grid_[grid_.first()][0],
                           "the first column holds no times, and no other is named as the time",
                           "add 'time:' with the heading or the number of that column");
    }
    if (row_heading && could_be_time_after_row_numbers()) refuse_row_numbers();
    if (row_heading && !header_.name(grid_.first()).empty()) {
      grid_.text().warn_at(cell_for(grid_.first()),
                           grid_.in_words(grid_.first()) + " is taken for the time, but seems to number the rows",
                           "say which column it is with 'time:', as in 'time: 1'");
    } else if (first_.course.counts && !named.empty()) {
      doubt(grid_.first(), named[0].axis.column);
    } else if (first_.course.counts && values_ != grid_.first() + 1 && could_be_time_after_row_numbers()) {
      doubt(grid_.first(), grid_.first() + 1);
    }
    return despite_repeats();
  }

  // Repeated times are jumps, but a year or the number of a cycle repeats too.
  TimeAxis despite_repeats() {
    const std::size_t first = grid_.first();
    if (first_.course.repeats > 0 && first_.sense < Sense::time && grid_.end() > first + 2 && !request_.observations) {
      grid_.text().warn_at(cell_for(first),
                           grid_.in_words(first) + " is taken for the time, although its values repeat",
                           "say which column it is with 'time:', as in 'time: 1'");
    }
    return first_.axis;
  }

  Grid& grid_;
  const Header& header_;
  const TableRequest& request_;
  std::optional<std::size_t> values_;
  Candidate first_;
  std::vector<Candidate> others_;
};

// "t" for t1 and for pandas' t.1.
std::string stem_of(std::string_view heading) {
  const std::string name = simplified(heading, true);
  return name.substr(0, name.find_last_not_of("0123456789") + 1);
}

}  // namespace

TimeAxis find_time(Grid& grid, const TableRequest& request, std::optional<std::size_t> values) {
  return TimeFinder(grid, request, values).run();
}

bool counts_rows(const Column& column) { return course_of(column).counts; }

void check_for_pairs(Grid& grid, std::size_t time, std::size_t values) {
  const Header& header = grid.header();
  const bool unnamed = header.names().empty();
  const auto is_twin = [&](std::size_t k) {
    if (unnamed)
      return k + 1 == values && (k - time) % 2 == 0 && k < grid.top().size() && grid.top()[k] == grid.top()[time];
    const std::string stem = stem_of(header.name(k));
    return header.sense(k) == Sense::time || (!stem.empty() && stem == stem_of(header.name(time)) && stem != "t");
  };
  std::size_t nearer = values;
  while (nearer > time + 2 && !is_twin(nearer - 1)) --nearer;
  if (nearer-- <= time + 2) return;
  const Course own = course_of(grid[nearer]);
  if (!own.rises() || own.equals(course_of(grid[time]))) return;
  grid.text().warn_at(unnamed ? grid[nearer][0] : header.name(nearer),
                      grid.in_words(values) + " is read against " + grid.in_words(time) +
                          ", but may belong to the times in " + grid.in_words(nearer),
                      "choose with 'time: " + grid.key_for(nearer) + "' or 'time: " + grid.key_for(time) + "'");
}

void check_for_transposition(Grid& grid) {
  const Cells& top = grid.top();
  if (top.size() < grid.first() + 3 || grid.header().names().size() >= top.size()) return;
  const Column& first = grid[grid.first()];
  const Course along = course_of(top);
  const bool named =
      !is_value(top[grid.first()]) && sense_of(top[grid.first()], unit_of(top[grid.first()])) >= Sense::perhaps_time;
  if (!named && (!along.always_rises() || along.read <= first.size() || along.read + grid.first() + 1 < top.size()))
    return;
  const std::string message = "time seems to run along this row, with rows for columns";
  const std::string hint = "transpose the table, so that each time has a row; if it is right as it is, add 'time: 1'";
  if (named || !course_of(first).rises()) grid.text().fail_at(top[grid.first()], message, hint);
  grid.text().warn_at(top[grid.first()], message, hint);
}

}  // namespace sincconv::reader
