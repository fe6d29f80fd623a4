// A program written against release 1.0. It uses every public function and type, and checks against closed forms.
#include <Eigen/Core>
#include <cmath>
#include <cstdio>
#include <numbers>
#include <sincconv/collocation.hpp>
#include <sincconv/convolution_operator.hpp>
#include <sincconv/equations.hpp>
#include <sincconv/export.hpp>
#include <sincconv/grid.hpp>
#include <sincconv/kernel.hpp>
#include <sincconv/options.hpp>
#include <sincconv/problem_file.hpp>
#include <sincconv/solution.hpp>
#include <sincconv/solve.hpp>
#include <sincconv/table.hpp>
#include <sincconv/types.hpp>
#include <string>
#include <vector>

#ifdef SINCCONV_HAS_BASELINES
#include <sincconv/baselines.hpp>
#endif

using namespace sincconv;

namespace {

int failures = 0;

void expect(bool holds, int line = __builtin_LINE()) {
  if (!holds) std::fprintf(stderr, "client.cpp:%d: failed (%d so far)\n", line, ++failures);
}

bool near(Complex value, Complex truth, double tolerance = 1e-9) { return std::abs(value - truth) <= tolerance; }

template <class Error, class Call>
bool throws(const Call& call) {
  try {
    static_cast<void>(call());
  } catch (const Error& error) {
    return *error.what() != '\0';
  }
  return false;
}

using In = std::span<const double>;
using Out = std::span<double>;
using ComplexIn = std::span<const Complex>;
using ComplexOut = std::span<Complex>;

const Complex unit{0, 1};
const double root_pi = std::sqrt(std::numbers::pi);
const double relaxed = std::exp(1.0) * std::erfc(1.0);  // y(1), where D^½ y = −y and y(0) = 1

FractionalOde relaxation() {
  return {{0, 1}, {0.5}, {1}, [](double, In y, Out f) { f[0] = -y[0]; }};
}

void grids() {
  const Interval interval{1, 3};
  expect(interval.start == 1 && interval.end == 3 && interval.length() == 2);
  const Exponents exponents{0.5, 1};
  expect(exponents.start == 0.5 && exponents.end == 1);
  const Grid grid = Grid::de(interval, 40);
  expect(grid.size() == 81 && grid.map() == Map::de && grid.interval().end == 3);
  expect(near(grid.step(), std::log(2 * 1.57 * 40) / 40));
  expect(Grid::se(interval, 8).map() == Map::se && Grid::se(interval, 8, 3.0, exponents).size() < 17);
  expect(grid == Grid::de(interval, 40, 1.57, {1, 1}) && grid != Grid::for_tolerance(interval, 1e-6));
  expect(Grid::for_tolerance(interval, 1e-6, exponents).size() < Grid::for_tolerance(interval, 1e-6).size());
  expect(near(grid.nodes()[40], 2) && near(grid.from_start()[40], 1) && near(grid.to_end()[40], 1));
  double length = 0;
  for (const double weight : grid.weights()) length += weight;
  expect(near(length, 2));

  const Eigen::VectorXd square = grid.sample([](double t) { return t * t; });
  const Eigen::VectorXcd turned = grid.sample([](double from_start, double) { return unit * from_start; });
  const std::vector<double> times{1.5, 2.5};
  std::vector<double> basis(2 * grid.size());
  grid.basis(times, basis);
  expect(near(basis[81], grid.basis(2.5)[40]) && near(grid.basis(2.5).dot(square), 6.25));
  expect(near(grid.interpolate(turned, 1.5), 0.5 * unit) && near(grid.interpolate(square, times)(1), 6.25));
  expect(near(grid.integrate(square, 2), 7.0 / 3) && near(grid.integration_matrix().row(40).dot(square), 7.0 / 3));
  expect(throws<std::invalid_argument>([] { return Grid::de({1, 0}, 8); }));
  expect(throws<std::out_of_range>([&] { return grid.basis(4); }));
}

void tables() {
  const std::vector<double> times{0, 1, 2, 3};
  const std::vector<double> cubes{0, 1, 8, 27};
  const Table table(times, cubes);
  expect(table(1.5) == 4.5 && table.times().size() == 4 && table.interpolation() == Interpolation::linear);
  expect(table.piece(1) == std::array<double, 4>{1, 7, 0, 0});
  expect(Table(times, cubes, Interpolation::hold)(1.5) == 1);
  expect(near(Table(times, cubes, Interpolation::cubic)(1.5), 3.375));
  expect(throws<std::out_of_range>([&] { return table(4); }));
  expect(throws<std::invalid_argument>([] { return Table({1, 0}, {0, 0}); }));
}

/// The integral of a kernel from 0 to 1, as the solution of u = kernel ∗ 1.
Complex area(const Kernel& kernel) {
  const ComplexVolterraEquation equation{{0, 1}, Kind::second, kernel, {}, [](double, Complex) { return Complex(1); }};
  const ComplexSolution solution = solve(equation);
  return solution(1)[0];
}

void kernels() {
  const double decayed = 1 - std::exp(-1.0);
  const Complex turned = (1.0 - std::exp(-unit)) / unit;
  expect(near(area(fractional_kernel(0.5)), 2 / root_pi) && near(area(tempered_kernel(0.5, 1)), std::erf(1.0)));
  expect(near(area(exponential_kernel(unit)), turned) && near(area(delay_kernel(0.5)), 1));
  expect(near(area(fractional_kernel(1).delayed(0.25) + 2.0 * exponential_kernel(1) + Kernel()), 0.75 + 2 * decayed));
  expect(near(area(function_kernel([](double t) { return t < 0.5 ? 1.0 : 0.0; }, {0.5})), 0.5));
  expect(near(area(complex_function_kernel([](double t) { return std::exp(-unit * t); })), turned));
  expect(near(area(laplace_kernel([](Complex s) { return 1.0 / (s + 1.0); })), decayed));
  expect(near(area(complex_laplace_kernel([](Complex s) { return 1.0 / (s + unit); })), turned));
  expect(near(area(table_kernel(Table({0, 1}, {1, 0}))), 0.5));
  expect(fractional_kernel(0.5) == fractional_kernel(0.5) && fractional_kernel(0.5) != fractional_kernel(0.6));
  expect(fractional_kernel(0.5).is_real() && !(unit * fractional_kernel(0.5)).is_real());
}

void operators() {
  const Grid grid = Grid::de({0, 1}, 30);
  const Eigen::VectorXd one = grid.sample([](double) { return 1; });
  const ConvolutionOperator half(grid, fractional_kernel(0.5));
  const BasicConvolutionOperator<double> whole(grid, fractional_kernel(1), Weights::stenger);
  const auto at_middle = [&](const ConvolutionOperator& op) { return (op * one)(30); };
  expect(half.grid() == grid && half.rows() == 61 && half.cols() == 61);
  expect(near(at_middle(half), std::sqrt(2.0) / root_pi) && near(at_middle(half * half), 0.5, 1e-7));
  expect(near(at_middle(ConvolutionOperator::identity(grid) + 3 * whole - whole), 2, 1e-7));
  expect(half.transpose().matrix() == half.matrix().transpose());
  std::vector<double> out(61);
  half.apply(std::vector<double>(61, 1.0), out);
  expect(near(out[30], at_middle(half)));
  const ComplexConvolutionOperator wave(grid, exponential_kernel(unit), Weights::product);
  const ComplexConvolutionOperator::Matrix weights = wave.matrix();
  const ComplexConvolutionOperator::Scalar sum = weights.row(30).sum();
  expect(near(sum, (1.0 - std::exp(-0.5 * unit)) / unit));
  expect(
      throws<KernelError>([&] { return ConvolutionOperator(grid, function_kernel([](double t) { return 1 / t; })); }));

  static_assert(SincOperator<ConvolutionOperator>);
  const Solution solution = collocate(relaxation(), half);
  expect(solution.status() == Status::fixed_grid && near(solution(1)[0], relaxed, 1e-7));
}

void equations() {
  // y″ = −y(t − 1) with y = 1 before the start and y′(0) = 2.
  const FractionalOde delayed{{0, 1},
                              {2},
                              {1},
                              [](double, In y, Out f) { f[0] = -y[1]; },
                              [](double, In, Out slopes) { slopes[0] = -1; },
                              {Entry{0, 1}},
                              {{2}},
                              {0.5},
                              {1},
                              [](double, Out y) { y[0] = 1; }};
  expect(near(solve(delayed)(1)[0], 2.5) && delayed.sparsity[0].row == 0 && delayed.sparsity[0].column == 1);
  const ComplexFractionalOde::Function turn = [](double, ComplexIn y, ComplexOut f) { f[0] = unit * y[0]; };
  const ComplexFractionalOde wave{.interval = {0, 1},
                                  .orders = {1},
                                  .initial = {1},
                                  .rhs = turn,
                                  .jacobian = {},
                                  .sparsity = {},
                                  .initial_derivatives = {},
                                  .breakpoints = {},
                                  .delays = {},
                                  .history = {}};
  expect(near(solve(wave)(1)[0], std::exp(unit)));
  expect(Problem(wave).is_complex() && near(solve(Problem(wave))(1)[1], std::sin(1.0)));

  // I^½ (2u) = t.
  const VolterraEquation abel{{0, 1},
                              Kind::first,
                              fractional_kernel(0.5),
                              [](double t) { return t; },
                              [](double, double u) { return 2 * u; },
                              [](double, double) { return 2.0; },
                              {0.5}};
  expect(near(solve(abel)(1)[0], 1 / root_pi) && Problem(abel).interval().end == 1);
  const BasicVolterraEquation<double> named{.interval = abel.interval,
                                            .kind = abel.kind,
                                            .kernel = abel.kernel,
                                            .forcing = abel.forcing,
                                            .integrand = abel.integrand,
                                            .jacobian = abel.jacobian,
                                            .breakpoints = {}};
  expect(near(solve(named)(1)[0], 1 / root_pi));

  // The relaxation again, with z = D^½ y and v = y.
  const GeneralEquation general{{0, 1},
                                1,
                                {MemoryTerm<double>{fractional_kernel(0.5), 1}},
                                [](double, In z, In v, Out r) { r[0] = z[0] + v[0]; },
                                [](double, In z, In, Out g) { g[0] = z[0]; },
                                1,
                                [](double, In, In v, Out out) { out[0] = v[0]; },
                                [](double, In, In, Out slopes) { slopes[0] = slopes[1] = slopes[2] = 1; },
                                {{0, 0}, {0, 1}, {1, 0}},
                                {-1},
                                {0.5}};
  expect(near(solve(Problem(general))(1)[0], relaxed));
  const ComplexGeneralEquation complex{
      .interval = {0, 1},
      .unknowns = 1,
      .memory = {{.kernel = fractional_kernel(1), .initial = 1}},
      .residual = [](double, ComplexIn z, ComplexIn v, ComplexOut r) { r[0] = z[0] - unit * v[0]; },
      .integrands = [](double, ComplexIn z, ComplexIn, ComplexOut g) { g[0] = z[0]; },
      .output_count = 0,
      .outputs = {},
      .jacobian = {},
      .sparsity = {},
      .guess = {},
      .breakpoints = {}};
  expect(near(solve(complex)(1)[1], std::exp(unit)));
  expect(throws<std::invalid_argument>([] { return Problem(BasicFractionalOde<double>{}); }));
  expect(throws<std::invalid_argument>([] { return Problem(BasicGeneralEquation<double>{}); }));
}

void options_and_solutions() {
  const Cache cache;
  Progress last{0, 0, 1};
  const auto watch = [&](const Progress& progress) {
    last = progress;
    return true;
  };
  const Options options{1e-8, 0, ErrorControl::global, Method::automatic, Weights::product, 0, 0, 1000, watch, &cache};
  const BasicSolution<double> solution = solve(relaxation(), options);
  expect(solution.ok() && solution.status() == Status::converged && !solution.message().empty());
  expect(solution.error_estimate() <= 1e-8 && solution.size() == 1 && solution.interval().end == 1);
  expect(near(solution.sample(std::vector{0.0, 1.0})[1], relaxed, 1e-8));
  expect(last.time == last.fraction && last.fraction > 0 && last.pass >= 1);
  expect(throws<std::out_of_range>([&] { return solution(2); }));
  const Stats& stats = solution.stats();
  expect(stats.seconds > 0 && stats.panels > 0 && stats.nodes > 0 && stats.evaluations > 0 && stats.passes > 0);
  const Stats counts{1, 2, 3, 4, 5, 6, 7, 8, 9};
  expect(counts.rejected_panels == 5 && counts.newton_iterations == 6 && counts.factorizations == 7);
  expect(counts.passes == 8 && counts.history_size == 9);

  const Options named{.tolerance = 1e-6,
                      .absolute_tolerance = 0,
                      .error_control = ErrorControl::global,
                      .method = Method::sinc_se,
                      .weights = Weights::stenger,
                      .n = 8,
                      .d = 3,
                      .max_panels = 10,
                      .progress = {},
                      .cache = nullptr};
  expect(solve(relaxation(), named).stats().nodes == 17);
  expect(solve(relaxation(), {.method = Method::sinc_de}).status() == Status::converged);
  expect(solve(relaxation(), {.error_control = ErrorControl::local}).status() == Status::local_control);
  FractionalOde growth{{0, 2}, {1}, {1}, [](double, In y, Out f) { f[0] = y[0] * y[0]; }};
  expect(solve(growth, {.progress = [](const Progress&) { return false; }}).status() == Status::cancelled);
  const Solution failed = solve(growth);
  expect(failed.status() == Status::blow_up && near(failed.partial()(0.5)[0], 2, 1e-6));
  expect(throws<SolveError>([&] { return failed(0.5); }));

  std::string names;
  int number = 0;
  for (const Status status :
       {Status::converged, Status::fixed_grid, Status::local_control, Status::tolerance_not_met, Status::blow_up,
        Status::domain_error, Status::invalid_kernel, Status::no_solution, Status::budget_spent, Status::cancelled}) {
    names.append(to_string(status)).append(" ");
    expect(static_cast<int>(status) == number++);
  }
  expect(names ==
         "converged fixed_grid local_control tolerance_not_met blow_up domain_error invalid_kernel "
         "no_solution budget_spent cancelled ");
}

void files(const std::filesystem::path& folder) {
  const std::string text =
      "name: decay\ninterval: [0, 1]\nunknowns: [y]\nparameters: {k: 1}\nequations: [y' = -k*y]\ninitial: {y: 1}\n"
      "exact: {y: exp(-k*t)}\nsolver: {tolerance: 1e-11}\noutput: {points: 7, spacing: log}\n";
  const ProblemFile file = ProblemFile::parse(text);
  expect(file.name() == "decay" && file.method() == "auto" && file.options().tolerance == 1e-11);
  expect(file.columns() == std::vector<std::string>{"y"} && !file.describe().empty() && file.log_spacing());
  expect(file.output_times().size() == 7 && near(file.output_times(3)[1], 1e-3) && file.constant("2*k") == 2);
  expect(file.has_exact() && near(file.exact(1)[0], solve(file.problem(), file.options())(1)[0]));
  const Setting setting("k", "1 + 1");
  expect(setting.name == "k" && setting.expression == "1 + 1");
  expect(ProblemFile::parse(text, "decay.yaml", {setting}).constant("k") == 2);
  expect(near(solve(file.with({{"k", 3.0}}).problem())(1)[0], std::exp(-3.0)) && file.with({}).constant("k") == 1);
  expect(ProblemFile::load(folder / "measured-load.yaml").table_files().at(0).filename() == "load.csv");
  expect(ProblemFile::load(folder / "relaxation.yaml", {{"alpha", "0.25"}}).constant("alpha") == 0.25);
  expect(throws<InputError>([] { return ProblemFile::parse("interval: 1"); }));
}

void baselines() {
#ifdef SINCCONV_HAS_BASELINES
  const std::vector<double> times{1};
  const BaselineOptions options{Baseline::ida, 1e-8, 0, 0, 0, 100'000, [](const Progress&) { return true; }};
  const BaselineResult result = solve_baseline(Problem(relaxation()), times, options);
  expect(result.ok() && near(result.values[0][0], relaxed, 1e-5) && !result.message.empty());
  expect(result.seconds > 0 && result.steps > 0 && result.evaluations > 0 && result.modes > 0);
  expect(solve_baseline(Problem(relaxation()), times).status == BaselineStatus::no_global_estimate);
  const BaselineOptions named{.method = Baseline::cvode,
                              .tolerance = 1e-8,
                              .absolute_tolerance = 0,
                              .kernel_tolerance = 1e-8,
                              .shortest_lag = 0,
                              .max_steps = 2,
                              .progress = {}};
  expect(solve_baseline(Problem(relaxation()), times, named).status == BaselineStatus::failed);
  const BaselineResult made{BaselineStatus::cancelled, "", {}, 1, 2, 3, 4};
  expect(made.modes == 4 && to_string(made.status) == "cancelled");
  expect(to_string(BaselineStatus::not_applicable) == "not_applicable");
#endif
}

}  // namespace

int main(int count, char** words) {
  try {
    for (const auto part : {grids, tables, kernels, operators, equations, options_and_solutions, baselines}) part();
    files(count > 1 ? words[1] : ".");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return failures == 0 ? 0 : 1;
}
