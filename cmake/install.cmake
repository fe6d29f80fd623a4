# What `cmake --install` and CPack deliver. Every path in it is relative, so the installed tree can be moved.
include(CMakePackageConfigHelpers)

set(own_folder $ORIGIN)
if(APPLE)
  set(own_folder @loader_path)
endif()

# sincconv_relative_path(<variable> <from> <to>) for two of the CMAKE_INSTALL_*DIR folders.
function(sincconv_relative_path variable from to)
  cmake_path(ABSOLUTE_PATH from BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  cmake_path(ABSOLUTE_PATH to BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  cmake_path(RELATIVE_PATH to BASE_DIRECTORY "${from}" OUTPUT_VARIABLE ${variable})
  set(${variable} ${${variable}} PARENT_SCOPE)
endfunction()

# sincconv_install_library(<target> <pkg-config requirements> <description>), if that library is built.
function(sincconv_install_library target requires description)
  if(NOT TARGET ${target})
    return()
  endif()
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH ${own_folder})
  install(TARGETS ${target} EXPORT sincconv)
  get_target_property(folder ${target} SOURCE_DIR)
  install(DIRECTORY ${folder}/include/ TYPE INCLUDE)

  sincconv_relative_path(include_folder ${CMAKE_INSTALL_LIBDIR} ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/library.pc.in ${target}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${target}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

sincconv_install_library(sincconv "eigen3 >= 3.4" "The Sinc convolution operator")
sincconv_install_library(sincconv_solvers sincconv "${PROJECT_DESCRIPTION}")
sincconv_install_library(sincconv_problem_file sincconv_solvers "Reads sincconv's YAML problem files")
sincconv_install_library(sincconv_studies sincconv_problem_file "Sweeps, fits and comparisons of sincconv's problems")
sincconv_install_library(sincconv_baselines sincconv_solvers "Solves sincconv's problems with SUNDIALS")

if(TARGET sincconv_cli)
  get_target_property(self_contained sincconv_cli SINCCONV_SELF_CONTAINED)
  if(NOT self_contained)
    sincconv_relative_path(library_folder ${CMAKE_INSTALL_BINDIR} ${CMAKE_INSTALL_LIBDIR})
    set_property(TARGET sincconv_cli APPEND PROPERTY INSTALL_RPATH ${own_folder}/${library_folder})
  endif()
  install(TARGETS sincconv_cli)
endif()

install(DIRECTORY problems DESTINATION ${CMAKE_INSTALL_DATADIR}/sincconv)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sincconv)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sincconv)

# Code from these libraries is compiled into ours, so their notices travel with it where Debian provides them.
foreach(package libeigen3-dev libboost1.74-dev libhwy-dev libcli11-dev libspdlog-dev libfmt-dev nlohmann-json3-dev
                libsundials-dev libyaml-cpp-dev libexpat1-dev libminizip-dev zlib1g-dev)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sincconv/notices
          RENAME ${package} OPTIONAL)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION sincconv/notices RENAME ${package}
          COMPONENT python EXCLUDE_FROM_ALL OPTIONAL)
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sincconv)
install(EXPORT sincconv NAMESPACE sincconv:: FILE sincconv-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(sincconv-config-version.cmake COMPATIBILITY SameMajorVersion)
# Not written to the top of the build folder, where find_package would take it for an installed package.
configure_package_config_file(cmake/package-config.cmake.in package/sincconv-config.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_DATADIR)
install(FILES ${PROJECT_BINARY_DIR}/package/sincconv-config.cmake ${PROJECT_BINARY_DIR}/sincconv-config-version.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The sincconv authors")
  set(CPACK_PACKAGE_DESCRIPTION "The sincconv program, its C++ libraries and headers, and a gallery of problems.")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
