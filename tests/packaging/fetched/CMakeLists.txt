cmake_minimum_required(VERSION 3.21)
project(application LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(sincconv GIT_REPOSITORY ${SINCCONV_GIT_URL} GIT_TAG main)
FetchContent_MakeAvailable(sincconv)
include(../embedded.cmake)
