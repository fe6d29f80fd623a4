file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
sincconv_library(sincconv sincconv ${sources})
sincconv_use_highway(sincconv)
target_link_libraries(sincconv PUBLIC Eigen3::Eigen PRIVATE $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Threads::Threads>)
