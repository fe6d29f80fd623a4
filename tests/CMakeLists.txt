find_package(doctest REQUIRED)

add_library(sincconv_test_main OBJECT main.cpp)
sincconv_configure(sincconv_test_main)
target_link_libraries(sincconv_test_main PUBLIC doctest::doctest)

# sincconv_test(<folder> <library>...) builds the files of one folder into the doctest program test_<folder>.
function(sincconv_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  sincconv_configure(test_${folder})
  sincconv_use_internals(test_${folder})
  target_include_directories(test_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_${folder} PRIVATE sincconv_test_main ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
endfunction()

sincconv_test(libsincconv sincconv::sincconv Boost::headers)
sincconv_test(solvers sincconv::solvers Boost::headers Threads::Threads)
