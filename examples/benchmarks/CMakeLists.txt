find_package(benchmark REQUIRED)

function(add_benchmark name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE conformable::conformable benchmark::benchmark)
  target_compile_options(${name} PRIVATE ${ARGN})
  target_compile_definitions(${name} PRIVATE NDEBUG)
endfunction()

set(native -O3 -march=native)
add_benchmark(step_cost step_cost.cpp ${native})
add_benchmark(step_cost_O3 step_cost.cpp -O3)
add_benchmark(step_cost_O2 step_cost.cpp -O2)
add_benchmark(caputo_cost caputo_cost.cpp ${native})
add_benchmark(caputo_speed caputo_speed.cpp ${native})


# A distribution's SUNDIALS can be unoptimised, so CVODE's times count only if the library that is
# linked lies under SUNDIALS_ROOT.
get_target_property(cvode conformable::sundials INTERFACE_LINK_LIBRARIES)
list(FILTER cvode INCLUDE REGEX "sundials_cvode")
file(REAL_PATH "${cvode}" cvode)
set(chosen 0)
foreach(root IN LISTS SUNDIALS_ROOT ITEMS $ENV{SUNDIALS_ROOT})
  file(REAL_PATH "${root}" root BASE_DIRECTORY "${CMAKE_SOURCE_DIR}")
  cmake_path(IS_PREFIX root "${cvode}" NORMALIZE inside)
  if(inside)
    set(chosen 1)
  endif()
endforeach()
foreach(name adaptive_speed stiff_speed heat_speed)
  add_benchmark(${name} ${name}.cpp ${native})
  target_link_libraries(${name} PRIVATE conformable::sundials)
  target_compile_definitions(${name} PRIVATE CVODE_LIBRARY="${cvode}"
                             CVODE_FROM_SUNDIALS_ROOT=${chosen})
endforeach()

find_package(OpenMP REQUIRED)
add_benchmark(parallel_speed parallel_speed.cpp ${native})
target_link_libraries(parallel_speed PRIVATE with_mpi OpenMP::OpenMP_CXX)
add_benchmark(scaling scaling.cpp ${native})
add_benchmark(compile_time compile_time.cpp)
