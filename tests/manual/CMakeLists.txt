add_compile_options(-O0)

add_library(sincconv_test_markdown STATIC markdown.cpp)
target_include_directories(sincconv_test_markdown PUBLIC ..)
target_link_libraries(sincconv_test_markdown PUBLIC sincconv_test_program)
sincconv_configure(sincconv_test_markdown)

add_executable(manual_extract extract.cpp)
target_link_libraries(manual_extract PRIVATE sincconv_test_markdown)
sincconv_configure(manual_extract)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_custom_command(OUTPUT snippets.cpp COMMAND manual_extract snippets.cpp DEPENDS manual_extract ${pages})
# A block may name a result only to show its type.
set_source_files_properties(snippets.cpp PROPERTIES COMPILE_OPTIONS "-Wno-unused-variable;-Wno-unused-but-set-variable")

add_executable(test_manual manual.cpp snippets.cpp)
sincconv_configure(test_manual)
target_link_libraries(test_manual PRIVATE sincconv_test_main sincconv_test_markdown sincconv::studies
                      $<TARGET_NAME_IF_EXISTS:sincconv::baselines> Threads::Threads)
add_test(NAME manual COMMAND test_manual)
