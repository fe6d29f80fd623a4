# An application whose build holds sincconv's. It must get none of sincconv's tests, flags or optional dependencies.
add_executable(application ${CMAKE_CURRENT_LIST_DIR}/main.cpp)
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
