# A user's project. It gets the library by FetchContent if REPOSITORY is set, else by find_package.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(conformable GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(conformable)
else()
  find_package(conformable 0.1 REQUIRED)
endif()
if(TARGET unit_tests OR TARGET paper)
  message(FATAL_ERROR "A dependency must not bring its tests or examples")
endif()

add_executable(core core.cpp)
target_link_libraries(core PRIVATE conformable::conformable)
add_executable(adapters adapters.cpp)
target_link_libraries(adapters PRIVATE conformable::sundials conformable::ceres)
