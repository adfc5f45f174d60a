cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS include/conformable/version.hpp version REGEX "^#define CONFORMABLE_VERSION [0-9]+")
string(REGEX MATCH "[0-9]+" version "${version}")
math(EXPR major "${version} / 100000")
math(EXPR minor "${version} / 100 % 1000")
math(EXPR patch "${version} % 100")
project(conformable VERSION ${major}.${minor}.${patch} LANGUAGES CXX
        DESCRIPTION "Conformable fractional differential equations for Boost.Odeint")

option(CONFORMABLE_BUILD_EXAMPLES "Build the examples" OFF)
option(CONFORMABLE_BUILD_TESTS "Build the tests and the examples" OFF)
option(CONFORMABLE_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(CONFORMABLE_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(.cmake/conformableBoost.cmake)
if(NOT TARGET Boost::headers)
  conformable_find_boost(REQUIRED)
endif()

add_library(conformable INTERFACE)
add_library(conformable::conformable ALIAS conformable)
target_compile_features(conformable INTERFACE cxx_std_17)
target_link_libraries(conformable INTERFACE Boost::headers)
# A Boost that is a subproject has a target for each library, and Boost::headers may then be empty.
foreach(library align array assert config core crc math mp11 numeric_odeint numeric_ublas range)
  target_link_libraries(conformable INTERFACE $<TARGET_NAME_IF_EXISTS:Boost::${library}>)
endforeach()
# The headers are UTF-8, and MSVC would read them in the user's code page.
target_compile_options(conformable INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/utf-8>)
target_include_directories(conformable INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/adapters>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
include(.cmake/conformableCompiled.cmake)
include(.cmake/conformableSundials.cmake)
include(.cmake/conformableEigen.cmake)
include(.cmake/conformableCeres.cmake)

if(CONFORMABLE_INSTALL)
  include(.cmake/install.cmake)
endif()

if(CONFORMABLE_BUILD_TESTS OR CONFORMABLE_BUILD_EXAMPLES OR CONFORMABLE_BUILD_BENCHMARKS)
  include(.cmake/parallel.cmake)
endif()
if(CONFORMABLE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
# The examples would take minutes under the sanitizers, where the tests cover the same paths.
if(CONFORMABLE_BUILD_EXAMPLES OR (CONFORMABLE_BUILD_TESTS AND NOT CMAKE_CXX_FLAGS MATCHES sanitize))
  add_subdirectory(examples)
endif()
if(CONFORMABLE_BUILD_BENCHMARKS)
  add_subdirectory(examples/benchmarks)
endif()
