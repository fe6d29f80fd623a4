find_package(CLI11 2.1 REQUIRED)
find_package(spdlog 1.10 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(sincconv_cli ${sources})
sincconv_configure(sincconv_cli)
sincconv_use_internals(sincconv_cli)
set_target_properties(sincconv_cli PROPERTIES OUTPUT_NAME sincconv)
target_include_directories(sincconv_cli PRIVATE .)
target_link_libraries(sincconv_cli PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)

include(${PROJECT_SOURCE_DIR}/cmake/self_contained.cmake)
sincconv_link_for_quick_start(sincconv_cli)

# For the same reason spdlog and fmt are compiled in.
target_link_libraries(sincconv_cli PRIVATE spdlog::spdlog_header_only)
set_source_files_properties(log.cpp PROPERTIES COMPILE_DEFINITIONS FMT_HEADER_ONLY)
target_link_options(sincconv_cli PRIVATE LINKER:--as-needed)

# These two files spend their time in the compiler, not in use.
set_source_files_properties(arguments.cpp log.cpp PROPERTIES COMPILE_OPTIONS $<IF:$<CONFIG:Release>,-O1,-O0>
                                                             SKIP_PRECOMPILE_HEADERS ON)
