# Defines conformable::sundials if this machine has SUNDIALS. An installed package runs this too, so
# the target follows the user's machine rather than the packager's.
#
# SUNDIALS' own package file is not used: it stops CMake when any one of its many libraries is absent.
find_path(CONFORMABLE_SUNDIALS_INCLUDE_DIR sundials/sundials_context.h HINTS ${SUNDIALS_ROOT}
          PATH_SUFFIXES include)
foreach(conformable_part cvode core)
  find_library(CONFORMABLE_SUNDIALS_${conformable_part} sundials_${conformable_part}
               HINTS ${SUNDIALS_ROOT} PATH_SUFFIXES lib lib64)
endforeach()
mark_as_advanced(CONFORMABLE_SUNDIALS_INCLUDE_DIR CONFORMABLE_SUNDIALS_cvode
                 CONFORMABLE_SUNDIALS_core)

if(CONFORMABLE_SUNDIALS_INCLUDE_DIR AND CONFORMABLE_SUNDIALS_cvode
   AND NOT TARGET conformable::sundials)
  add_library(conformable::sundials INTERFACE IMPORTED GLOBAL)
  target_include_directories(conformable::sundials INTERFACE ${CONFORMABLE_SUNDIALS_INCLUDE_DIR})
  # The CVODE library holds the serial vector and the dense solver. SUNDIALS 7 adds a core library.
  target_link_libraries(conformable::sundials INTERFACE conformable::conformable
                        ${CONFORMABLE_SUNDIALS_cvode})
  if(CONFORMABLE_SUNDIALS_core)
    target_link_libraries(conformable::sundials INTERFACE ${CONFORMABLE_SUNDIALS_core})
  endif()
endif()
