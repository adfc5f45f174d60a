# The target with_mpi, for the project's own MPI programs, if this machine has Boost.MPI.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
conformable_find_boost(QUIET OPTIONAL_COMPONENTS mpi serialization)
if(TARGET MPI::MPI_CXX AND TARGET Boost::mpi AND TARGET Boost::serialization)
  add_library(with_mpi INTERFACE)
  target_link_libraries(with_mpi INTERFACE conformable::conformable Boost::mpi Boost::serialization
                                           MPI::MPI_CXX)
endif()
set(two_ranks bash ${PROJECT_SOURCE_DIR}/examples/two_ranks)
