// The version of these headers. The build and the Python package read it from here.
#pragma once

#define SINCCONV_VERSION_MAJOR 1
#define SINCCONV_VERSION_MINOR 1
#define SINCCONV_VERSION_PATCH 0
#define SINCCONV_VERSION "1.1.0"
