# Names all the missing libraries at once, and how to get them, where CMake would stop at the first. It is only a warning,
# since a library may lie where a variable such as Eigen3_DIR says.
function(sincconv_name_missing_packages)
  cmake_path(CONVERT "$ENV{CMAKE_PREFIX_PATH}" TO_CMAKE_PATH_LIST prefixes)
  list(APPEND prefixes ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH} $ENV{CONDA_PREFIX})
  file(STRINGS ${PROJECT_SOURCE_DIR}/scripts/packages.txt rows REGEX "^build +[^ ]+ +file ")
  foreach(row IN LISTS rows)
    string(REGEX MATCH "^build +([^ ]+) +file +([^ ]+)" row "${row}")
    list(TRANSFORM prefixes APPEND "/${CMAKE_MATCH_2}" OUTPUT_VARIABLE places)
    file(GLOB found ${places})
    if(NOT found)
      string(APPEND headers "\n  ${CMAKE_MATCH_2}")
      string(APPEND packages " ${CMAKE_MATCH_1}")
    endif()
  endforeach()
  if(packages)
    message(WARNING "sincconv needs libraries whose headers were not found:${headers}\n"
                    "On Debian or Ubuntu, install them with\n  sudo apt-get install${packages}\n"
                    "Elsewhere install the same libraries, and name their prefix in the variable CMAKE_PREFIX_PATH.")
  endif()
endfunction()

sincconv_name_missing_packages()
