file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(solvers sincconv_solvers ${sources})
sincconv_use_highway(sincconv_solvers)
target_link_libraries(sincconv_solvers PUBLIC sincconv::sincconv PRIVATE $<BUILD_INTERFACE:Boost::headers>)
