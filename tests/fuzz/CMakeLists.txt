# libFuzzer targets for the readers. They need clang, and the whole tree built with -fsanitize=fuzzer-no-link.
set(SINCCONV_FUZZ_SECONDS 10 CACHE STRING "How long each fuzzer runs under CTest")

foreach(reader problem expression table workbook)
  add_executable(fuzz_${reader} ${reader}.cpp)
  sincconv_configure(fuzz_${reader})
  sincconv_use_internals(fuzz_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE sincconv::problem_file)
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)

  # New inputs are kept in the first folder, so a later run goes on from an earlier one.
  set(corpus ${CMAKE_CURRENT_BINARY_DIR}/${reader}-corpus)
  file(MAKE_DIRECTORY ${corpus})
  add_test(NAME fuzz_${reader}
           COMMAND fuzz_${reader} ${corpus} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${reader}
                   -dict=${CMAKE_CURRENT_SOURCE_DIR}/words.dict -max_total_time=${SINCCONV_FUZZ_SECONDS} -max_len=2000
                   -seed=1 -timeout=300 -verbosity=0 -print_funcs=0 -print_final_stats=1)
  set_tests_properties(fuzz_${reader} PROPERTIES LABELS fuzz TIMEOUT 0)
endforeach()
