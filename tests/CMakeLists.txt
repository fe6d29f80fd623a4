find_package(doctest REQUIRED)

add_library(sincconv_test_main OBJECT main.cpp)
sincconv_configure(sincconv_test_main)
target_link_libraries(sincconv_test_main PUBLIC doctest::doctest)

# sincconv_test(<folder> <library>...) builds the files of one folder into the doctest program test_<folder>.
function(sincconv_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  sincconv_configure(test_${folder})
  sincconv_use_internals(test_${folder})
  target_include_directories(test_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_${folder} PRIVATE sincconv_test_main ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES TIMEOUT 900)
endfunction()

sincconv_test(libsincconv sincconv::sincconv Boost::headers)
sincconv_test(solvers sincconv::solvers Boost::headers Threads::Threads)
target_include_directories(test_solvers PRIVATE ${PROJECT_SOURCE_DIR}/solvers/src
                           ${PROJECT_SOURCE_DIR}/libsincconv/src)
# The solver's parts are hidden in its library, so their own tests link its objects.
sincconv_test(parts sincconv::sincconv $<TARGET_OBJECTS:sincconv_solvers> Threads::Threads)
add_dependencies(test_parts sincconv_solvers)
target_include_directories(test_parts PRIVATE ${PROJECT_SOURCE_DIR}/solvers/src ${PROJECT_SOURCE_DIR}/solvers/include)
if(NOT TARGET sincconv::problem_file)
  return()
endif()
sincconv_test(problem_file sincconv::problem_file Threads::Threads)
sincconv_test(studies sincconv::studies Threads::Threads)
target_include_directories(test_studies PRIVATE ${PROJECT_SOURCE_DIR}/studies/src)
find_package(rapidcheck REQUIRED)
sincconv_test(property sincconv::problem_file Boost::headers rapidcheck)
# For checking that moved code computes the same bits: see docs/architecture.md.
add_executable(fingerprint EXCLUDE_FROM_ALL fingerprint/fingerprint.cpp property/manufactured.cpp)
sincconv_configure(fingerprint)
sincconv_use_internals(fingerprint)
target_include_directories(fingerprint PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fingerprint PRIVATE sincconv::problem_file)
# The packaging check builds this outside the checkout. The target only tells clang-tidy and editors how to read it.
add_library(packaging_main OBJECT EXCLUDE_FROM_ALL packaging/main.cpp)
target_link_libraries(packaging_main PRIVATE sincconv::solvers)
if(SINCCONV_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
if(TARGET sincconv::baselines)
  sincconv_test(baselines sincconv::baselines)
endif()

# Built as a user would: with the public headers alone, and with no say in which warnings later headers bring.
add_executable(client_1_0 released/1.0/client.cpp)
target_compile_options(client_1_0 PRIVATE -O0)
target_compile_definitions(client_1_0 PRIVATE $<$<TARGET_EXISTS:sincconv::baselines>:SINCCONV_HAS_BASELINES>)
target_link_libraries(client_1_0 PRIVATE sincconv::problem_file $<TARGET_NAME_IF_EXISTS:sincconv::baselines>)
add_test(NAME released_client COMMAND client_1_0 ${CMAKE_CURRENT_SOURCE_DIR}/released/1.0/files)

if(TARGET sincconv_cli)
  # The tests that use the project as its users do: the binary, the gallery, the manual, the examples and the scripts.
  add_library(sincconv_test_program STATIC program/program.cpp)
  sincconv_configure(sincconv_test_program)
  target_compile_definitions(sincconv_test_program
    PUBLIC SINCCONV_SOURCE_DIR="${PROJECT_SOURCE_DIR}" $<$<TARGET_EXISTS:sincconv::baselines>:SINCCONV_HAS_BASELINES>
    PRIVATE SINCCONV_BINARY_DIR="$<TARGET_FILE_DIR:sincconv_cli>")
  add_dependencies(sincconv_test_program sincconv_cli)

  find_package(nlohmann_json REQUIRED)
  sincconv_test(cli sincconv_test_program sincconv::problem_file nlohmann_json::nlohmann_json)
  sincconv_test(released sincconv_test_program nlohmann_json::nlohmann_json)
  sincconv_test(cases sincconv_test_program nlohmann_json::nlohmann_json)
  sincconv_test(gallery sincconv_test_program sincconv::problem_file)
  add_test(NAME scripts COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/installer.sh)

  # These spend far longer in the optimiser than it could save them.
  foreach(target sincconv_test_main sincconv_test_program test_cases test_cli test_gallery test_problem_file test_released)
    target_compile_options(${target} PRIVATE -O0)
  endforeach()

  option(SINCCONV_TEST_MANUAL "Test the manual and the examples" ON)
  mark_as_advanced(SINCCONV_TEST_MANUAL)
  if(SINCCONV_TEST_MANUAL)
    add_subdirectory(manual)
    set(sincconv_PROBLEMS_DIR ${PROJECT_SOURCE_DIR}/problems)
    add_subdirectory(${PROJECT_SOURCE_DIR}/examples examples)
  endif()
endif()
