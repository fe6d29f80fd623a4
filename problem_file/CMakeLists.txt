find_package(yaml-cpp REQUIRED)
# The target gained its namespace in yaml-cpp 0.8.
set(yaml_target $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(problem_file sincconv_problem_file ${sources})
target_link_libraries(sincconv_problem_file
  PUBLIC sincconv::solvers
  PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:${yaml_target}>)
# g++ 12 sees an overlap in "text" + std::string where there is none (GCC bug 105329).
target_compile_options(sincconv_problem_file PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
