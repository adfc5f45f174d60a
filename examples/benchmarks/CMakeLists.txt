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
add_benchmark(adaptive_speed adaptive_speed.cpp ${native})
target_link_libraries(adaptive_speed PRIVATE conformable::sundials)

find_package(OpenMP REQUIRED)
add_benchmark(parallel_speed parallel_speed.cpp ${native})
target_link_libraries(parallel_speed PRIVATE with_mpi OpenMP::OpenMP_CXX)
add_benchmark(scaling scaling.cpp ${native})
add_benchmark(compile_time compile_time.cpp)
target_compile_definitions(compile_time PRIVATE COMPILER="${CMAKE_CXX_COMPILER}"
                           ROOT="${PROJECT_SOURCE_DIR}" BOOST_FOLDER="${Boost_INCLUDE_DIRS}")
