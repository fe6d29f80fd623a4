// The examples that end each page of --help.
#pragma once

namespace sincconv::cli {

constexpr const char* overview = R"(Examples:
  sincconv solve problems/relaxation.yaml --tolerance 1e-12 --plot y.svg
  sincconv check problems/creep.yaml
  sincconv sweep problems/relaxation.yaml --set alpha=0.1:0.9:81 --times 1
  sincconv fit problems/creep-fit.yaml --plot fit.svg
  sincconv solve --help

A problem file:
  interval: [0, 10]
  unknowns: [y]
  equations:
    - D(y, 0.5) = -y
  initial: {y: 1}

Exit codes: 0 the tolerance was met; 1 it was not, or a write failed; 2 the input or the call is wrong.)";

constexpr const char* solve_examples = R"(Examples:
  sincconv solve problems/relaxation.yaml --set alpha=0.8 --times 0.5,1
  sincconv solve problems/brusselator-long.yaml --points 2001 --output xy.csv --plot xy.svg
  sincconv solve problems/brusselator.yaml --plot portrait.svg --x x --y y
  sincconv solve problems/measured-load.yaml --data u=problems/load.csv --times-of u
  sincconv solve problems/relaxation.yaml --sensitivities alpha,lambda
  sincconv solve problems/okayama-8.yaml --method sinc-de --weights stenger --n 40)";

constexpr const char* check_examples = R"(Example:
  sincconv check problems/creep.yaml)";

constexpr const char* convergence_examples = R"(Example:
  sincconv convergence problems/okayama-1.yaml --weights stenger --n 40 --plot errors.svg)";

constexpr const char* compare_examples = R"(Example:
  sincconv compare problems/relaxation.yaml --plot work-precision.svg)";

constexpr const char* sweep_examples = R"(Examples:
  sincconv sweep problems/relaxation.yaml --set alpha=0.1:0.9:81 --output sweep.csv --plot sweep.svg
  sincconv sweep problems/relaxation.yaml --set alpha=0.5,0.9 --set lambda=1:1e6:7:log --times 1)";

constexpr const char* fit_examples = R"(Examples:
  sincconv fit problems/creep-fit.yaml --plot fit.svg
  sincconv fit problems/creep-fit.yaml --starts 20 --output fit.json

The problem file says what to vary and what to compare:
  fit:
    vary: {E: {min: 0}, a: {min: 0.05, max: 1}}
    observe:
      - {match: strain, table: creep.csv, column: strain})";

}  // namespace sincconv::cli
