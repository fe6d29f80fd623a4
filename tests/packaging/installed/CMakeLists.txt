cmake_minimum_required(VERSION 3.21)
project(application LANGUAGES CXX)

find_package(sincconv 1.0 REQUIRED)
add_executable(application ../main.cpp)
target_link_libraries(application PRIVATE sincconv::solvers)
target_compile_definitions(application PRIVATE EXPECT_NO_FLAGS)
