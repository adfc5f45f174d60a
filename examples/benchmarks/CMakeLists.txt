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
