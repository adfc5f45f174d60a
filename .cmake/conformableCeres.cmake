# Defines conformable::ceres if this machine has Ceres Solver, or else says why not in
# conformable_ceres_problem.
#
# Ceres' own package file searches for a dozen others, and fails where clang's libunwind has taken
# the place of GNU's. A shared library needs none of that, so the file is read only for a static one,
# and only if the component is asked for. A Ceres::ceres that exists already is used as it is.
function(conformable_define_ceres)
  set(libraries Ceres::ceres)
  if(NOT TARGET Ceres::ceres)
    set(hints HINTS ${Ceres_ROOT} ENV Ceres_ROOT)
    find_path(CONFORMABLE_CERES_INCLUDE_DIR ceres/solver.h ${hints} PATH_SUFFIXES include)
    get_filename_component(prefix "${CONFORMABLE_CERES_INCLUDE_DIR}" DIRECTORY)
    set(beside HINTS "${prefix}" PATH_SUFFIXES lib/${CMAKE_LIBRARY_ARCHITECTURE} lib lib64)
    if(CONFORMABLE_CERES_INCLUDE_DIR)
      find_library(CONFORMABLE_CERES_LIBRARY ceres ${beside} NO_DEFAULT_PATH)
      find_library(CONFORMABLE_CERES_GLOG glog ${beside})
    endif()
    mark_as_advanced(CONFORMABLE_CERES_INCLUDE_DIR CONFORMABLE_CERES_LIBRARY CONFORMABLE_CERES_GLOG)
    if(CONFORMABLE_CERES_LIBRARY MATCHES "\\.(so|dylib)$" AND CONFORMABLE_CERES_GLOG
       AND TARGET conformable::eigen)
      set(libraries conformable::eigen ${CONFORMABLE_CERES_LIBRARY} ${CONFORMABLE_CERES_GLOG})
    else()
      if("ceres" IN_LIST conformable_FIND_COMPONENTS)
        find_package(Ceres CONFIG QUIET)
      endif()
      if(NOT TARGET Ceres::ceres)
        set(conformable_ceres_problem "Ceres Solver was not found; install libceres-dev, set \
Ceres_ROOT, or call find_package(Ceres) first" PARENT_SCOPE)
        return()
      endif()
    endif()
  endif()

  add_library(conformable::ceres INTERFACE IMPORTED GLOBAL)
  target_link_libraries(conformable::ceres INTERFACE conformable::conformable ${libraries})
  if(NOT TARGET Ceres::ceres)
    target_include_directories(conformable::ceres INTERFACE "${CONFORMABLE_CERES_INCLUDE_DIR}")
    # From 0.7 on, glog's headers do not compile without it.
    target_compile_definitions(conformable::ceres INTERFACE GLOG_USE_GLOG_EXPORT)
  endif()
endfunction()

if(NOT TARGET conformable::ceres)
  conformable_define_ceres()
endif()
