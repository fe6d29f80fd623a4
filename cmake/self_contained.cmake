# Loading our libraries, yaml-cpp and libstdc++ takes about 2.5 ms, ten times as long as a short solve.
include(CheckLinkerFlag)

string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Release release)
option(SINCCONV_SELF_CONTAINED_CLI "Link the program's libraries into it, so that it starts sooner" ${release})

# The static library beside the shared yaml-cpp that was found, or nothing.
function(sincconv_find_yaml_archive variable)
  find_package(yaml-cpp REQUIRED)
  set(target yaml-cpp)
  if(TARGET yaml-cpp::yaml-cpp)
    set(target yaml-cpp::yaml-cpp)
  endif()
  get_target_property(archive ${target} LOCATION)
  string(REGEX REPLACE "\\.so[.0-9]*$" ".a" archive "${archive}")
  if(archive MATCHES "\\.a$" AND EXISTS "${archive}")
    set(${variable} "${archive}" PARENT_SCOPE)
  endif()
endfunction()

# sincconv_link_for_quick_start(<program> <library>...) takes the objects that those shared libraries are made of, so
# nothing is compiled twice. Where a static library is missing, it links the shared ones in the usual way.
function(sincconv_link_for_quick_start program)
  sincconv_find_yaml_archive(yaml_archive)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" SINCCONV_STATIC_RUNTIME_LINKS)
  if(NOT (SINCCONV_SELF_CONTAINED_CLI AND yaml_archive AND SINCCONV_STATIC_RUNTIME_LINKS))
    target_link_libraries(${program} PRIVATE ${ARGN})
    return()
  endif()

  foreach(library IN LISTS ARGN)
    get_target_property(dependencies ${library} LINK_LIBRARIES)
    list(FILTER dependencies EXCLUDE REGEX "^sincconv::|^\\$<BUILD_INTERFACE:")
    target_link_libraries(${program} PRIVATE ${dependencies})
    target_sources(${program} PRIVATE $<TARGET_OBJECTS:${library}>)
    target_include_directories(${program} PRIVATE $<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>)
  endforeach()
  add_dependencies(${program} ${ARGN})
  target_link_libraries(${program} PRIVATE ${yaml_archive})
  target_link_options(${program} PRIVATE -static-libstdc++ -static-libgcc LINKER:--gc-sections)
  # Without a search path the loader makes no failed look-ups.
  set_target_properties(${program} PROPERTIES SKIP_BUILD_RPATH ON SINCCONV_SELF_CONTAINED ON)
endfunction()
