# SUNDIALS is found by its files: its CMake package would ask for MPI, PETSc and more, none of which is used here.
find_path(SINCCONV_SUNDIALS_INCLUDE_DIR cvode/cvode.h)
find_library(SINCCONV_CVODE_LIBRARY sundials_cvode)
find_library(SINCCONV_IDA_LIBRARY sundials_ida)
set(found OFF)
if(SINCCONV_SUNDIALS_INCLUDE_DIR AND SINCCONV_CVODE_LIBRARY AND SINCCONV_IDA_LIBRARY)
  set(found ON)
endif()

option(SINCCONV_BASELINES "Build the CVODE and IDA baselines if SUNDIALS is found" ${PROJECT_IS_TOP_LEVEL})
if(NOT SINCCONV_BASELINES)
  return()
elseif(NOT found)
  message(STATUS "SUNDIALS was not found: building without --method cvode and ida")
  return()
endif()

file(STRINGS ${SINCCONV_SUNDIALS_INCLUDE_DIR}/sundials/sundials_config.h settings
     REGEX "^#define SUNDIALS_(VERSION_MAJOR|MPI_ENABLED) ")
string(REGEX MATCH "VERSION_MAJOR +([0-9]+)" major "${settings}")
set(major "${CMAKE_MATCH_1}")
if(NOT major GREATER_EQUAL 6)
  message(STATUS "SUNDIALS is older than version 6: building without --method cvode and ida")
  return()
endif()
# From version 7 on, a SUNDIALS that was built with MPI has it in every header.
set(mpi)
if(major GREATER_EQUAL 7 AND settings MATCHES "MPI_ENABLED +1")
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(NOT MPI_CXX_FOUND)
    message(STATUS "This SUNDIALS needs MPI, which was not found: building without --method cvode and ida")
    return()
  endif()
  set(mpi ${MPI_CXX_LIBRARIES})
endif()

set(sundials ${SINCCONV_CVODE_LIBRARY} ${SINCCONV_IDA_LIBRARY})
find_library(SINCCONV_SUNDIALS_CORE_LIBRARY sundials_core) # split off in SUNDIALS 7
if(SINCCONV_SUNDIALS_CORE_LIBRARY)
  list(APPEND sundials ${SINCCONV_SUNDIALS_CORE_LIBRARY})
endif()

# Static archives spare every start of the binary the loading of two libraries, and SUNDIALS its calls through the
# symbol table. They serve if they are position-independent. Their symbols stay hidden from a caller's own SUNDIALS.
include(CheckCXXSourceCompiles)
list(TRANSFORM sundials REPLACE "\\.so$" ".a" OUTPUT_VARIABLE archives)
set(CMAKE_REQUIRED_FLAGS -fPIC)
set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:--exclude-libs,ALL)
set(CMAKE_REQUIRED_LIBRARIES ${archives} ${mpi})
check_cxx_source_compiles([[
  extern "C" { void CVodeFree(void**); void IDAFree(void**); }
  int main() { CVodeFree(nullptr); IDAFree(nullptr); }]] SINCCONV_SUNDIALS_ARCHIVES_LINK)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(baselines sincconv_baselines ${sources})
sincconv_use_highway(sincconv_baselines)
target_include_directories(sincconv_baselines SYSTEM PRIVATE ${SINCCONV_SUNDIALS_INCLUDE_DIR} ${MPI_CXX_INCLUDE_DIRS})
target_compile_definitions(sincconv_baselines PRIVATE ${MPI_CXX_COMPILE_DEFINITIONS})
target_link_libraries(sincconv_baselines PUBLIC sincconv::solvers)
if(SINCCONV_SUNDIALS_ARCHIVES_LINK)
  target_link_libraries(sincconv_baselines PRIVATE ${archives} ${mpi})
  target_link_options(sincconv_baselines PRIVATE LINKER:--exclude-libs,ALL)
else()
  target_link_libraries(sincconv_baselines PRIVATE ${sundials} ${mpi})
endif()
