cmake_minimum_required(VERSION 3.21)
project(application LANGUAGES CXX)

add_subdirectory(${SINCCONV_FOLDER} sincconv)
include(../embedded.cmake)
