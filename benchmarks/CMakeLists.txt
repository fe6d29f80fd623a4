find_package(benchmark REQUIRED)

add_executable(benchmark_operator operator.cpp)
sincconv_configure(benchmark_operator)
sincconv_use_internals(benchmark_operator)
target_link_libraries(benchmark_operator PRIVATE sincconv::sincconv benchmark::benchmark)

add_executable(benchmark_running running.cpp)
sincconv_configure(benchmark_running)
target_link_libraries(benchmark_running PRIVATE sincconv::sincconv benchmark::benchmark)

if(NOT TARGET sincconv::baselines OR NOT TARGET sincconv_cli)
  message(STATUS "The solver's benchmark needs the SUNDIALS baselines and the program: leaving it out")
  return()
endif()

add_executable(benchmark_empty empty.cpp)

add_executable(benchmark_solvers accuracy.cpp adams.cpp cases.cpp fitting.cpp integrals.cpp main.cpp processes.cpp scaling.cpp
               tables.cpp tuning.cpp work_precision.cpp)
sincconv_configure(benchmark_solvers)
target_link_libraries(benchmark_solvers PRIVATE sincconv::baselines sincconv::studies)
target_compile_definitions(benchmark_solvers PRIVATE SINCCONV_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
