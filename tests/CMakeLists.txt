find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)
find_package(Eigen3 REQUIRED NO_MODULE)

# Each NAME_test.cpp holds the Boost.Test suite NAME_suite, which CTest runs as NAME.
file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(unit_tests support/main.cpp support/allocations.cpp ${sources})
target_link_libraries(unit_tests PRIVATE conformable::sundials Boost::unit_test_framework
                                         Eigen3::Eigen)
target_precompile_headers(unit_tests PRIVATE support/third_party.hpp)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.cpp" "\\1" name ${source})
  add_test(NAME ${name} COMMAND unit_tests --run_test=${name}_suite)
endforeach()

# Tests of what surrounds the library. No sanitizer has anything to see in them.
function(add_tooling_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS tooling ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endfunction()

add_tooling_test(package bash ${CMAKE_CURRENT_SOURCE_DIR}/consumer/check)
add_tooling_test(quoted_code ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/quoted_code.cmake)
