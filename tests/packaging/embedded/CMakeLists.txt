# An application whose build holds sincconv's. It must get none of sincconv's tests, flags or optional dependencies.
cmake_minimum_required(VERSION 3.21)
project(application LANGUAGES CXX)

if(SINCCONV_FOLDER)
  # Where FetchContent builds it, so that trying one way after the other compiles nothing twice.
  add_subdirectory(${SINCCONV_FOLDER} _deps/sincconv-build)
else()
  include(FetchContent)
  FetchContent_Declare(sincconv GIT_REPOSITORY ${SINCCONV_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(sincconv)
endif()

add_executable(application ../main.cpp)
target_link_libraries(application PRIVATE sincconv::solvers)
target_compile_definitions(application PRIVATE EXPECT_NO_FLAGS)

foreach(target sincconv_cli sincconv_baselines sincconv_test_main)
  if(TARGET ${target})
    message(FATAL_ERROR "sincconv has forced ${target} on its parent")
  endif()
endforeach()
if(CMAKE_BUILD_TYPE OR CMAKE_CXX_FLAGS OR EXISTS ${CMAKE_BINARY_DIR}/CPackConfig.cmake)
  message(FATAL_ERROR "sincconv has changed the settings of its parent")
endif()
