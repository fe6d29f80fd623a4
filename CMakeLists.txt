cmake_minimum_required(VERSION 3.21)
file(STRINGS libsincconv/include/sincconv/version.hpp version REGEX "define SINCCONV_VERSION \"")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(sincconv VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Volterra equations and fractional ODEs to a stated tolerance")

option(SINCCONV_BUILD_CLI "Build the sincconv program" ${PROJECT_IS_TOP_LEVEL})
option(SINCCONV_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(SINCCONV_BUILD_PYTHON "Build the Python extension" OFF)
option(SINCCONV_BUILD_TESTS "Build the tests" OFF)
option(SINCCONV_BUILD_FUZZERS "Build the fuzzers with the tests (clang only)" OFF)
option(SINCCONV_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(SINCCONV_PRECOMPILE_HEADERS "Precompile the standard headers" OFF)
option(SINCCONV_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()

include(GNUInstallDirs)
include(cmake/targets.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/prerequisites.cmake)
endif()

# Eigen 5 would read a request for 3.4 as "below 3.5", and Eigen 3.4.0 knows no ranges.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "sincconv needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
endif()
find_package(Boost 1.74 REQUIRED)
find_package(Threads REQUIRED)
find_path(SINCCONV_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

add_subdirectory(libsincconv)
add_subdirectory(solvers)
add_subdirectory(baselines)

# A parent project that wants only the operator or the solvers need not have yaml-cpp.
find_package(yaml-cpp QUIET)
if(yaml-cpp_FOUND OR (PROJECT_IS_TOP_LEVEL AND NOT CMAKE_DISABLE_FIND_PACKAGE_yaml-cpp))
  add_subdirectory(problem_file)
  add_subdirectory(studies)
endif()

if(SINCCONV_BUILD_CLI AND TARGET sincconv::problem_file)
  add_subdirectory(cli)
endif()

if(SINCCONV_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(SINCCONV_INSTALL)
  include(cmake/install.cmake)
endif()

if(SINCCONV_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(SINCCONV_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
