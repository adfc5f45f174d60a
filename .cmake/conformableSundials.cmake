# Defines conformable::sundials if this machine has SUNDIALS, or else says why not in
# conformable_sundials_problem. An installed package runs this too, so the target follows the user's
# machine rather than the packager's.
#
# SUNDIALS_ROOT, as a variable or else in the environment, is the only place searched if it is set.
# CONFORMABLE_SUNDIALS_INCLUDE_DIR, CONFORMABLE_SUNDIALS_cvode and CONFORMABLE_SUNDIALS_core hold
# the results, and a user may set them for an unusual layout.
#
# SUNDIALS' own package file is not used: it stops CMake when any one of its many libraries is absent.
cmake_policy(VERSION 3.14...3.31)

# Drops the results of the last search from the cache, and keeps the paths that the user set.
function(conformable_forget_sundials)
  foreach(part INCLUDE_DIR cvode core)
    set(name CONFORMABLE_SUNDIALS_${part})
    get_property(help CACHE ${name} PROPERTY HELPSTRING)
    # A result that has no record is known by CMake's default help text.
    if("$CACHE{${name}}" STREQUAL "$CACHE{${name}_FOUND}" OR help MATCHES "^Path to a ")
      unset(${name} CACHE)
    endif()
    unset(${name}_FOUND CACHE)
  endforeach()
endfunction()

# Calls find_KIND for a part that has no path yet, and records the result.
function(conformable_find_sundials_part kind part)
  set(name CONFORMABLE_SUNDIALS_${part})
  if(NOT ${name})
    if(kind STREQUAL "path")
      find_path(${name} ${ARGN} DOC "The folder of SUNDIALS' headers")
    else()
      find_library(${name} NAMES sundials_${part} ${ARGN} DOC "SUNDIALS' ${part} library")
    endif()
    mark_as_advanced(${name})
    set(${name}_FOUND "${${name}}" CACHE INTERNAL "")
  endif()
endfunction()

function(conformable_find_sundials_headers root)
  set(places "")
  if(NOT root STREQUAL "")
    set(places HINTS ${root} NO_DEFAULT_PATH)
  elseif("$CACHE{CONFORMABLE_SUNDIALS_LAST_ROOT}" STREQUAL "" AND CONFORMABLE_SUNDIALS_INCLUDE_DIR)
    # A build folder keeps its SUNDIALS when CMake runs again in a shell with other search paths.
    set(places HINTS "${CONFORMABLE_SUNDIALS_INCLUDE_DIR}")
  endif()
  conformable_forget_sundials()
  set(CONFORMABLE_SUNDIALS_LAST_ROOT "${root}" CACHE INTERNAL "")
  conformable_find_sundials_part(path INCLUDE_DIR NAMES sundials/sundials_context.h ${places}
                                 PATH_SUFFIXES include)
endfunction()

# Sets `libraries` to those that belong to the headers, or else sets `problem`.
function(conformable_find_sundials_libraries root version)
  set(headers "${CONFORMABLE_SUNDIALS_INCLUDE_DIR}")
  get_filename_component(prefix "${headers}" DIRECTORY)
  conformable_find_sundials_part(library cvode HINTS "${prefix}" NO_DEFAULT_PATH
                                 PATH_SUFFIXES lib/${CMAKE_LIBRARY_ARCHITECTURE} lib lib64)
  set(apart FALSE)
  if(NOT CONFORMABLE_SUNDIALS_cvode AND root STREQUAL "")
    # Some package managers give headers and libraries a prefix each.
    set(apart TRUE)
    conformable_find_sundials_part(library cvode NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)
  endif()
  if(NOT CONFORMABLE_SUNDIALS_cvode)
    set(problem "the headers in ${headers} have no sundials_cvode library" PARENT_SCOPE)
    return()
  endif()

  # The name of a shared library shows its version. One that lies apart has to show it.
  get_filename_component(file "${CONFORMABLE_SUNDIALS_cvode}" REALPATH)
  get_filename_component(name "${file}" NAME)
  string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" shown "${name}")
  if((shown OR apart) AND NOT shown VERSION_EQUAL version)
    set(problem "${file} does not belong to the ${version} headers in ${headers}" PARENT_SCOPE)
    return()
  endif()

  # The CVODE library holds the serial vector and the dense solver. SUNDIALS 7 adds a core library.
  set(libraries "${CONFORMABLE_SUNDIALS_cvode}")
  if(version VERSION_GREATER_EQUAL 7)
    get_filename_component(folder "${CONFORMABLE_SUNDIALS_cvode}" DIRECTORY)
    conformable_find_sundials_part(library core HINTS "${folder}" NO_DEFAULT_PATH)
    if(NOT CONFORMABLE_SUNDIALS_core)
      set(problem "${folder} has no sundials_core library" PARENT_SCOPE)
      return()
    endif()
    list(APPEND libraries "${CONFORMABLE_SUNDIALS_core}")
  endif()
  set(libraries "${libraries}" PARENT_SCOPE)
endfunction()

# Copies MPI's settings, because MPI::MPI_CXX is not visible in every folder.
function(conformable_add_mpi_to_sundials)
  foreach(kind INCLUDE_DIRECTORIES COMPILE_DEFINITIONS COMPILE_OPTIONS LINK_LIBRARIES LINK_OPTIONS)
    get_property(values TARGET MPI::MPI_CXX PROPERTY INTERFACE_${kind})
    set_property(TARGET conformable::sundials APPEND PROPERTY INTERFACE_${kind} ${values})
  endforeach()
endfunction()

# The search for MPI takes a while and fills the cache, so it waits until a target needs it.
function(conformable_add_mpi_if_sundials_is_linked)
  set(folders "${CMAKE_SOURCE_DIR}")
  set(linked FALSE)
  while(NOT linked AND NOT folders STREQUAL "")
    list(POP_FRONT folders folder)
    get_directory_property(children DIRECTORY "${folder}" SUBDIRECTORIES)
    get_directory_property(built DIRECTORY "${folder}" BUILDSYSTEM_TARGETS)
    get_directory_property(imported DIRECTORY "${folder}" IMPORTED_TARGETS)
    list(APPEND folders ${children})
    foreach(target IN LISTS built imported)
      if(TARGET ${target})
        get_property(own TARGET ${target} PROPERTY LINK_LIBRARIES)
        get_property(passed_on TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
        if("${own};${passed_on}" MATCHES "conformable::sundials")
          set(linked TRUE)
        endif()
      elseif(NOT target MATCHES "^(Boost|conformable)::")
        # A target imported in another folder cannot be read, so it may link anything.
        set(linked TRUE)
      endif()
    endforeach()
  endwhile()
  if(linked)
    find_package(MPI QUIET COMPONENTS CXX)
    if(TARGET MPI::MPI_CXX)
      conformable_add_mpi_to_sundials()
    else()
      message(WARNING "conformable::sundials will not compile: its SUNDIALS needs MPI, which was \
not found. Set MPI_HOME, or set SUNDIALS_ROOT to a SUNDIALS without MPI.")
    endif()
  endif()
endfunction()

function(conformable_define_sundials asked_for)
  set(root "${SUNDIALS_ROOT}")
  if(root STREQUAL "")
    file(TO_CMAKE_PATH "$ENV{SUNDIALS_ROOT}" root)
  endif()
  conformable_find_sundials_headers("${root}")
  set(config "${CONFORMABLE_SUNDIALS_INCLUDE_DIR}/sundials/sundials_config.h")
  set(problem "")
  if(EXISTS "${config}")
    file(STRINGS "${config}" version REGEX "^#define SUNDIALS_VERSION ")
    string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
    file(STRINGS "${config}" with_mpi REGEX "^#define SUNDIALS_MPI_ENABLED 1")
    conformable_find_sundials_libraries("${root}" "${version}")
  elseif(root STREQUAL "")
    set(problem "SUNDIALS 6 or newer was not found")
  else()
    set(problem "SUNDIALS_ROOT (${root}) holds no SUNDIALS 6 or newer")
  endif()

  # From version 7 on, every header of a SUNDIALS built with MPI includes mpi.h.
  set(mpi_search none)
  if(NOT problem AND with_mpi AND version VERSION_GREATER_EQUAL 7)
    get_directory_property(top_has_cxx DIRECTORY "${CMAKE_SOURCE_DIR}"
                           DEFINITION CMAKE_CXX_COMPILER_LOADED)
    if(NOT asked_for AND top_has_cxx AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.21)
      set(mpi_search deferred)
    else()
      set(mpi_search done)
      find_package(MPI QUIET COMPONENTS CXX)
      if(NOT TARGET MPI::MPI_CXX)
        set(problem "SUNDIALS ${version} was built with MPI, and MPI for C++ was not found")
      endif()
    endif()
  endif()

  set(conformable_sundials_problem "${problem}" PARENT_SCOPE)
  if(problem)
    if(NOT root STREQUAL "" AND NOT conformable_FIND_QUIETLY)
      message(STATUS "conformable::sundials is not available: ${problem}")
    endif()
    return()
  endif()
  add_library(conformable::sundials INTERFACE IMPORTED GLOBAL)
  target_include_directories(conformable::sundials INTERFACE "${CONFORMABLE_SUNDIALS_INCLUDE_DIR}")
  target_link_libraries(conformable::sundials INTERFACE conformable::conformable ${libraries})
  if(mpi_search STREQUAL "done")
    conformable_add_mpi_to_sundials()
  elseif(mpi_search STREQUAL "deferred")
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}"
                   CALL conformable_add_mpi_if_sundials_is_linked)
  endif()
endfunction()

if(NOT TARGET conformable::sundials)
  if("sundials" IN_LIST conformable_FIND_COMPONENTS OR CONFORMABLE_BUILD_TESTS
     OR CONFORMABLE_BUILD_EXAMPLES OR CONFORMABLE_BUILD_BENCHMARKS)
    conformable_define_sundials(TRUE)
  else()
    conformable_define_sundials(FALSE)
  endif()
endif()
