# A project of its own: cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=<where sincconv is installed>
cmake_minimum_required(VERSION 3.21)
project(sincconv_examples LANGUAGES CXX)
enable_testing()

if(NOT TARGET sincconv::solvers) # sincconv's own tests build this folder too
  find_package(sincconv 1.1 REQUIRED COMPONENTS problem_file)
endif()

# Each example checks its own answer, and exits with 0 only if it is right.
function(example name library)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE ${library})
  add_test(NAME example_${name} COMMAND example_${name} ${ARGN})
endfunction()

example(convolution sincconv::sincconv)
example(newmark_bar sincconv::sincconv)
example(gmres sincconv::sincconv)
example(volterra sincconv::solvers)
example(fractional_system sincconv::solvers)
example(own_operator sincconv::solvers)
example(diffusion sincconv::solvers)
example(fit sincconv::solvers)
example(load_yaml sincconv::problem_file ${sincconv_PROBLEMS_DIR}/relaxation.yaml)

# Found by file, because Debian's CMake package of SUNDIALS also asks for MPI and PETSc.
find_path(KINSOL_INCLUDE_DIR kinsol/kinsol.h)
find_library(KINSOL_LIBRARY sundials_kinsol)
if(KINSOL_INCLUDE_DIR AND KINSOL_LIBRARY)
  example(kinsol sincconv::sincconv)
  target_include_directories(example_kinsol SYSTEM PRIVATE ${KINSOL_INCLUDE_DIR})
  target_link_libraries(example_kinsol PRIVATE ${KINSOL_LIBRARY})
  find_library(SUNDIALS_CORE_LIBRARY sundials_core) # from version 7 on
  if(SUNDIALS_CORE_LIBRARY)
    target_link_libraries(example_kinsol PRIVATE ${SUNDIALS_CORE_LIBRARY})
  endif()
endif()
