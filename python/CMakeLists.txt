# The extension. pyproject.toml builds it with the program. To work on it, configure with -DSINCCONV_BUILD_PYTHON=ON for
# a Python that has nanobind: the build's python/ folder then serves as PYTHONPATH.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(sincconv_python NB_SUPPRESS_WARNINGS ${sources})
sincconv_configure(sincconv_python)
sincconv_use_internals(sincconv_python)
set_target_properties(sincconv_python PROPERTIES OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sincconv)

include(${PROJECT_SOURCE_DIR}/cmake/self_contained.cmake)
sincconv_link_objects(sincconv_python)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} sincconv/*.py sincconv/*.pyi sincconv/py.typed)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/sincconv)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS sincconv_python DESTINATION sincconv COMPONENT python EXCLUDE_FROM_ALL)
  install(TARGETS sincconv_cli DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python EXCLUDE_FROM_ALL)
  install(FILES ${nanobind_ROOT}/../../nanobind-${nanobind_VERSION}.dist-info/licenses/LICENSE
          DESTINATION sincconv/notices RENAME nanobind COMPONENT python EXCLUDE_FROM_ALL OPTIONAL)
endif()
