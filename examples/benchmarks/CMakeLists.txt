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
add_benchmark(delay_speed delay_speed.cpp ${native})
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
add_benchmark(adaptive_speed adaptive_speed.cpp ${native})
add_benchmark(adaptive_speed_O3 adaptive_speed.cpp -O3)
add_benchmark(stiff_speed stiff_speed.cpp ${native})
add_benchmark(stiff_speed_O3 stiff_speed.cpp -O3)
add_benchmark(heat_speed heat_speed.cpp ${native})
add_benchmark(pde_speed pde_speed.cpp ${native})
add_benchmark(sparse_speed sparse_speed.cpp ${native})
target_link_libraries(sparse_speed PRIVATE conformable::eigen)
foreach(name adaptive_speed adaptive_speed_O3 stiff_speed stiff_speed_O3 heat_speed pde_speed
             sparse_speed)
  target_link_libraries(${name} PRIVATE conformable::sundials)
  target_compile_definitions(${name} PRIVATE CVODE_LIBRARY="${cvode}"
                             CVODE_FROM_SUNDIALS_ROOT=${chosen})
endforeach()

# Adds a peer to a benchmark if these libraries lie beside CVODE's.
function(add_sundials_peer name definition)
  cmake_path(GET cvode PARENT_PATH folder)
  foreach(part IN LISTS ARGN)
    find_library(library_${part} sundials_${part} PATHS "${folder}" NO_DEFAULT_PATH NO_CACHE)
    if(NOT library_${part})
      return()
    endif()
    list(APPEND libraries "${library_${part}}")
  endforeach()
  target_link_libraries(${name} PRIVATE ${libraries})
  target_include_directories(${name} SYSTEM PRIVATE "${folder}/../include/suitesparse"
                                                    "${folder}/../../include/suitesparse")
  target_compile_definitions(${name} PRIVATE ${definition})
endfunction()
add_sundials_peer(pde_speed WITH_ARKODE arkode sundomeigestpower)
add_sundials_peer(sparse_speed WITH_KLU sunlinsolklu sunmatrixsparse)

add_benchmark(taylor_speed taylor_speed.cpp ${native})
add_benchmark(taylor_speed_O3 taylor_speed.cpp -O3)
add_benchmark(taylor_sweep taylor_sweep.cpp ${native})
add_benchmark(taylor_sweep_O3 taylor_sweep.cpp -O3)

# heyoka's headers need the compiler that is installed beside them.
if(DEFINED ENV{HEYOKA_ROOT})
  set(root $ENV{HEYOKA_ROOT})
  set(peer ${CMAKE_CURRENT_BINARY_DIR}/libheyoka_peer.so)
  file(GLOB compiler ${root}/bin/*-g++)
  add_custom_command(
    OUTPUT ${peer}
    COMMAND ${compiler} -std=c++23 -O3 -march=native -fPIC -shared -isystem ${root}/include
            ${CMAKE_CURRENT_SOURCE_DIR}/heyoka/peer.cpp -L${root}/lib -lheyoka
            -Wl,-rpath,${root}/lib -o ${peer}
    DEPENDS heyoka/peer.cpp heyoka/peer.hpp smooth_problems.hpp)
  add_custom_target(heyoka_peer DEPENDS ${peer})
  foreach(name taylor_speed taylor_speed_O3 taylor_sweep taylor_sweep_O3)
    add_dependencies(${name} heyoka_peer)
    target_link_libraries(${name} PRIVATE ${peer})
    target_link_options(${name} PRIVATE -Wl,-rpath,${root}/lib -Wl,--allow-shlib-undefined)
    target_compile_definitions(${name} PRIVATE WITH_HEYOKA)
  endforeach()
endif()

add_benchmark(structure_speed structure_speed.cpp ${native})
add_benchmark(large_pde large_pde.cpp ${native})
target_link_libraries(large_pde PRIVATE with_mpi)

find_package(OpenMP REQUIRED)
add_benchmark(parallel_speed parallel_speed.cpp ${native})
target_link_libraries(parallel_speed PRIVATE with_mpi OpenMP::OpenMP_CXX)
add_benchmark(sweep_speed sweep_speed.cpp ${native})
add_benchmark(sweep_speed_O3 sweep_speed.cpp -O3)
foreach(name sweep_speed sweep_speed_O3)
  target_link_libraries(${name} PRIVATE with_mpi OpenMP::OpenMP_CXX)
endforeach()
add_benchmark(scaling scaling.cpp ${native})
add_benchmark(compile_time compile_time.cpp)
add_benchmark(compiled_speed compiled_speed.cpp ${native})
target_link_libraries(compiled_speed PRIVATE conformable::compiled)
target_compile_options(conformable_compiled PRIVATE ${native})
target_compile_definitions(conformable_compiled PRIVATE NDEBUG)
