find_program(CONFORMABLE_GNUPLOT gnuplot)

# Each example is also a test, and so is its plot script.
function(add_example name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ${ARGN})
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

# The README's programs need the headers alone.
foreach(name drop_in logistic paper)
  add_example(${name} conformable::conformable)
endforeach()

set(compiled attractor ball bifurcation bratu burgers compare cooling_fit delay doses eigenvalues
             four_derivatives kinetics mackey_glass orders patterns pendulum rectifier relaxation seir
             sir sweep tutorial vaccination)
foreach(name IN LISTS compiled)
  add_example(${name} conformable::compiled)
endforeach()
# As tests they share their headers, and are not optimised: the solvers already are.
if(CONFORMABLE_BUILD_TESTS)
  list(REMOVE_ITEM compiled attractor bifurcation)
  target_compile_options(bifurcation PRIVATE -O1)
  foreach(name IN LISTS compiled ITEMS logistic paper)
    target_compile_options(${name} PRIVATE -O0)
  endforeach()
  list(POP_FRONT compiled first)
  target_precompile_headers(${first} PRIVATE <conformable/conformable.hpp> <conformable/plot.hpp>
                                             <boost/numeric/odeint.hpp>)
  foreach(name IN LISTS compiled)
    target_precompile_headers(${name} REUSE_FROM ${first})
  endforeach()
endif()
if(TARGET conformable::ceres)
  add_example(indometacin conformable::ceres conformable::compiled)
endif()
if(TARGET with_mpi)
  add_example(heat with_mpi conformable::conformable)
endif()
# Older uBLAS, which rosenbrock4 is built on, does not compile as C++20.
if(TARGET conformable::sundials
   AND NOT (CMAKE_CXX_STANDARD GREATER 17 AND Boost_VERSION VERSION_LESS 1.81))
  add_example(work_precision conformable::sundials conformable::compiled)
endif()
foreach(name indometacin heat work_precision)
  if(CONFORMABLE_BUILD_TESTS AND TARGET ${name})
    target_compile_options(${name} PRIVATE -O0)
  endif()
endforeach()
