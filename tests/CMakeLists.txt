conformable_find_boost(REQUIRED COMPONENTS unit_test_framework)

find_package(OpenMP REQUIRED)
if(NOT TARGET with_mpi OR NOT TARGET conformable::sundials OR NOT TARGET conformable::ceres)
  message(FATAL_ERROR "The tests need Boost.MPI, SUNDIALS, Eigen and Ceres; tests/run installs them")
endif()

# Each NAME_test.cpp holds the Boost.Test suite NAME_suite, which CTest runs as NAME.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(unit_tests support/main.cpp support/allocations.cpp ${sources})
target_link_libraries(unit_tests PRIVATE conformable::sundials with_mpi OpenMP::OpenMP_CXX
                                         Boost::unit_test_framework conformable::ceres)
target_precompile_headers(unit_tests PRIVATE support/third_party.hpp)
set_source_files_properties(support/main.cpp memory/caputo_test.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# These instantiate much and compute little.
file(GLOB_RECURSE wide *_conformance_test.cpp *_states_test.cpp mpi_test.cpp openmp_test.cpp)
set_source_files_properties(${wide} PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
# Its 50-digit runs are too slow unoptimised.
set_source_files_properties(memory/caputo_test.cpp PROPERTIES COMPILE_OPTIONS -O1)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.cpp" "\\1" name ${source})
  set(command $<TARGET_FILE:unit_tests> --run_test=${name}_suite)
  # Cases labelled "long" repeat the paths of shorter ones, and take minutes under the sanitizers.
  # Those labelled "heap" cap the address space, which the sanitizers reserve.
  if(CMAKE_CXX_FLAGS MATCHES sanitize)
    list(APPEND command --run_test=!@long --run_test=!@heap)
  endif()
  if(name STREQUAL mpi)
    list(PREPEND command ${two_ranks})
  endif()
  add_test(NAME ${name} COMMAND ${command})
endforeach()
set_tests_properties(mpi openmp PROPERTIES PROCESSORS 2)

# Tests of what surrounds the library. No sanitizer has anything to see in them.
function(add_tooling_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS tooling ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endfunction()

add_tooling_test(package bash ${CMAKE_CURRENT_SOURCE_DIR}/consumer/check)
add_tooling_test(dependencies bash ${CMAKE_CURRENT_SOURCE_DIR}/consumer/check_dependencies)
add_executable(make_values reference/make_values.cpp)
target_link_libraries(make_values PRIVATE Boost::headers)
target_compile_features(make_values PRIVATE cxx_std_17)
add_tooling_test(reference_values $<TARGET_FILE:make_values> --check
                 ${CMAKE_CURRENT_SOURCE_DIR}/reference/values.hpp)
foreach(name quoted_code layers)
  add_tooling_test(${name} ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/${name}.cmake)
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS misuse.cpp)
file(STRINGS misuse.cpp cases REGEX "^#ifdef ")
set(folders $<TARGET_PROPERTY:conformable,INTERFACE_INCLUDE_DIRECTORIES>)
foreach(case IN LISTS cases)
  string(REGEX MATCH "^#ifdef ([a-z_]+) +// (.*)" case "${case}")
  set(name misuse_${CMAKE_MATCH_1})
  set(words ${CMAKE_MATCH_2})
  add_tooling_test(${name} ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -D${CMAKE_MATCH_1}
                   "-I$<JOIN:${folders},$<SEMICOLON>-I>" ${CMAKE_CURRENT_SOURCE_DIR}/misuse.cpp
                   COMMAND_EXPAND_LISTS)
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "conformable: [^\n]*${words}")
endforeach()
