find_package(yaml-cpp REQUIRED)
# The target gained its namespace in yaml-cpp 0.8.
set(yaml_target $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

# For .xlsx workbooks. Minizip has no CMake package that all its distributors share.
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
find_path(SINCCONV_MINIZIP_INCLUDE_DIR unzip.h PATH_SUFFIXES minizip REQUIRED)
find_library(SINCCONV_MINIZIP_LIBRARY minizip REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(problem_file sincconv_problem_file ${sources})
sincconv_use_highway(sincconv_problem_file)
target_link_libraries(sincconv_problem_file
  PUBLIC sincconv::solvers
  PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:${yaml_target}>)
target_include_directories(sincconv_problem_file SYSTEM PRIVATE ${SINCCONV_MINIZIP_INCLUDE_DIR} ${EXPAT_INCLUDE_DIRS}
                           ${ZLIB_INCLUDE_DIRS})
target_link_libraries(sincconv_problem_file PRIVATE ${SINCCONV_MINIZIP_LIBRARY} ${EXPAT_LIBRARIES} ${ZLIB_LIBRARIES})
if(APPLE) # elsewhere iconv is part of the C library
  target_link_libraries(sincconv_problem_file PRIVATE iconv)
endif()
# g++ 12 sees an overlap in "text" + std::string where there is none (GCC bug 105329).
target_compile_options(sincconv_problem_file PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
