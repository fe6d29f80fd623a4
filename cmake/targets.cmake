# How every target of the project is compiled.

# Warnings and language level, kept private so that a parent project inherits no flags.
function(sincconv_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                         $<$<BOOL:${SINCCONV_WARNINGS_AS_ERRORS}>:-Werror>)
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  if(SINCCONV_PRECOMPILE_HEADERS AND count GREATER 3) # for fewer files it costs more than it saves
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <complex> <filesystem> <functional> <map> <memory>
                              <mutex> <optional> <span> <string> <variant> <vector>)
  endif()
endfunction()

# sincconv_library(<name> <target> <source>...) makes sincconv::<name> from the current folder.
#
# The libraries are always shared, with hidden symbols. Their copies of Eigen's inline functions then never merge with
# those of a caller built for another instruction set or with a sanitizer, which allocate differently.
function(sincconv_library name target)
  add_library(${target} SHARED ${ARGN})
  add_library(sincconv::${name} ALIAS ${target})
  sincconv_configure(${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} # structs cross by layout, and a minor release adds fields
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
  sincconv_use_internals(${target})
  if(NOT PROJECT_IS_TOP_LEVEL AND NOT SINCCONV_INSTALL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON) # a parent builds only what it links
  endif()
endfunction()

# The `internal/` headers are shared between the project's own targets. They are neither installed nor promised.
function(sincconv_use_internals target)
  target_include_directories(${target} PRIVATE
    ${sincconv_SOURCE_DIR}/libsincconv/internal ${sincconv_SOURCE_DIR}/solvers/internal)
endfunction()

# Highway is used through its headers alone: see internal/dispatch.hpp.
function(sincconv_use_highway target)
  target_include_directories(${target} SYSTEM PRIVATE ${SINCCONV_HIGHWAY_INCLUDE_DIR})
endfunction()
