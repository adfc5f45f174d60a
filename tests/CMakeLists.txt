conformable_find_boost(REQUIRED COMPONENTS unit_test_framework)

find_package(OpenMP REQUIRED)
if(NOT TARGET with_mpi OR NOT TARGET conformable::sundials OR NOT TARGET conformable::ceres)
  message(FATAL_ERROR "The tests need Boost.MPI, SUNDIALS, Eigen and Ceres; tests/run installs them")
endif()

# Each NAME_test.cpp holds the Boost.Test suite NAME_suite, which CTest runs as NAME.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
# Conformance takes minutes to compile. These are left to the sanitizers' build, which has them all.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  list(FILTER sources EXCLUDE REGEX "/(adaptive_adams|chebyshev|dense|radau|rescaled|runge_kutta)_conformance_test|rescaled_states_test")
else()
  list(FILTER sources EXCLUDE REGEX "/compiled_test")
endif()
add_library(test_dependencies INTERFACE)
target_link_libraries(test_dependencies INTERFACE conformable::sundials conformable::ceres with_mpi
                                                  OpenMP::OpenMP_CXX Boost::unit_test_framework)
# The sanitizers' build tests the headers alone.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  target_link_libraries(test_dependencies INTERFACE conformable::compiled)
  target_compile_options(conformable_compiled PRIVATE -O1)
endif()
# GCC would spend a tenth of its time on collecting garbage.
target_compile_options(test_dependencies INTERFACE
                       $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)

# These instantiate much and compute little.
set(wide ${sources})
list(FILTER wide INCLUDE REGEX "(_conformance|_states|/mpi|/openmp)_test.cpp")
# So do these, once the compiled library does their solving.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  set(solving ${sources})
  list(FILTER solving INCLUDE REGEX "/tests/(solve|boundary|compiled|runge_kutta|clock)/[a-z_]+_test.cpp")
  list(REMOVE_ITEM solving ${wide})
  add_library(solving_tests OBJECT ${solving})
  target_link_libraries(solving_tests PRIVATE test_dependencies)
  target_compile_options(solving_tests PRIVATE -O0)
  set_target_properties(solving_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
endif()
add_library(wide_tests OBJECT ${wide})
target_link_libraries(wide_tests PRIVATE test_dependencies)
target_compile_options(wide_tests PRIVATE -O0)
set_target_properties(wide_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 3)
if(CMAKE_CXX_FLAGS MATCHES sanitize)
  target_compile_definitions(wide_tests PRIVATE CONFORMABLE_TEST_EVERY_STATE)
endif()
target_precompile_headers(wide_tests PRIVATE support/precompiled.hpp)

# These use the same few steppers, so they are compiled in batches. Their helpers therefore live in
# their suite's namespace.
set(deep ${sources})
list(REMOVE_ITEM deep ${wide} ${solving})
add_library(deep_tests OBJECT ${deep})
target_link_libraries(deep_tests PRIVATE test_dependencies)
set_target_properties(deep_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 11)
# Its 50-digit runs are too slow unoptimised.
set_source_files_properties(caputo/caputo_test.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(unit_tests support/main.cpp support/allocations.cpp)
# Of a template's copies the linker keeps the first, and the compiled library's is ten times as fast.
if(NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  target_sources(unit_tests PRIVATE $<TARGET_OBJECTS:conformable_compiled>)
endif()
target_link_libraries(unit_tests PRIVATE deep_tests wide_tests test_dependencies)
if(TARGET solving_tests)
  target_link_libraries(unit_tests PRIVATE solving_tests)
endif()
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.cpp" "\\1" name ${source})
  set(command $<TARGET_FILE:unit_tests> --run_test=${name}_suite)
  # Cases labelled "long" repeat the paths of shorter ones, and take minutes under the sanitizers, as
  # those in fifty digits do.
  # Those labelled "heap" cap the address space, which the sanitizers reserve.
  if(CMAKE_CXX_FLAGS MATCHES sanitize)
    list(APPEND command --run_test=!@long --run_test=!@heap --run_test=!*/fifty_digits*)
  endif()
  if(name STREQUAL mpi)
    list(PREPEND command ${two_ranks})
  endif()
  add_test(NAME ${name} COMMAND ${command})
endforeach()
set_tests_properties(mpi openmp PROPERTIES PROCESSORS 2)
set_tests_properties(stress sparse PROPERTIES COST 100) # The longest start first.
# LLVM's OpenMP run time leaks when a team changes size. With stacks two frames deep, only its own
# calls of malloc are excused, and not ours inside a parallel region.
set(leaks ${CMAKE_CURRENT_SOURCE_DIR}/support/libomp_leaks.txt)
set_tests_properties(delay solve_many taylor_lanes PROPERTIES ENVIRONMENT
                     "LSAN_OPTIONS=malloc_context_size=2:suppressions='${leaks}'")

# Tests of what surrounds the library. No sanitizer has anything to see in them.
function(add_tooling_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS tooling ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endfunction()

add_tooling_test(package bash ${CMAKE_CURRENT_SOURCE_DIR}/consumer/check)
set_tests_properties(package PROPERTIES COST 100)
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
set(folders $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
set(compile ${CMAKE_CXX_COMPILER} -std=c++17 -I${PROJECT_SOURCE_DIR}/include
            -I${PROJECT_SOURCE_DIR}/adapters "-I$<JOIN:${folders},$<SEMICOLON>-I>")
configure_file(support/misuse_headers.hpp misuse_headers.hpp COPYONLY)
add_tooling_test(misuse_headers ${compile} -x c++-header misuse_headers.hpp
                 -o misuse_headers.hpp.gch COMMAND_EXPAND_LISTS)
set_tests_properties(misuse_headers PROPERTIES FIXTURES_SETUP misuse)
foreach(case IN LISTS cases)
  string(REGEX MATCH "^#ifdef ([a-z_0-9]+) +// (.*)" case "${case}")
  set(name misuse_${CMAKE_MATCH_1})
  set(words ${CMAKE_MATCH_2})
  add_tooling_test(${name} ${compile} -fsyntax-only -D${CMAKE_MATCH_1} -include misuse_headers.hpp
                   ${CMAKE_CURRENT_SOURCE_DIR}/misuse.cpp COMMAND_EXPAND_LISTS)
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "conformable: [^\n]*${words}"
                                          FIXTURES_REQUIRED misuse)
endforeach()
