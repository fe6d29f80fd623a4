file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(studies sincconv_studies ${sources})
target_link_libraries(sincconv_studies
  PUBLIC sincconv::problem_file
  PRIVATE $<BUILD_INTERFACE:Boost::headers> Threads::Threads)
if(TARGET sincconv::baselines)
  target_link_libraries(sincconv_studies PRIVATE sincconv::baselines)
  set_source_files_properties(src/outcome.cpp PROPERTIES COMPILE_DEFINITIONS SINCCONV_HAS_BASELINES)
endif()
# g++ 12 sees an overlap in "text" + std::string where there is none (GCC bug 105329).
target_compile_options(sincconv_studies PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
