find_program(CONFORMABLE_GNUPLOT gnuplot)

# Each example is also a test, and so is its plot script.
function(add_example name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE conformable::conformable ${ARGN})
  if(with_mpi IN_LIST ARGN)
    add_test(NAME example_${name} COMMAND ${two_ranks} $<TARGET_FILE:${name}>)
    set_tests_properties(example_${name} PROPERTIES PROCESSORS 2)
  else()
    add_test(NAME example_${name} COMMAND ${name})
  endif()
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}.gp)
    add_test(NAME figure_${name} COMMAND ${CONFORMABLE_GNUPLOT} ${name}.gp)
    set_tests_properties(example_${name} PROPERTIES FIXTURES_SETUP ${name})
    set_tests_properties(figure_${name} PROPERTIES FIXTURES_REQUIRED ${name}
                         ENVIRONMENT GNUPLOT_LIB=${CMAKE_CURRENT_SOURCE_DIR})
  endif()
endfunction()

foreach(name ball compare cooling_fit drop_in paper relaxation sir sweep tutorial)
  add_example(${name})
endforeach()
if(TARGET with_mpi)
  add_example(heat with_mpi)
endif()
# Older uBLAS, which rosenbrock4 is built on, does not compile as C++20.
if(TARGET conformable::sundials
   AND NOT (CMAKE_CXX_STANDARD GREATER 17 AND Boost_VERSION VERSION_LESS 1.81))
  add_example(work_precision conformable::sundials)
endif()
