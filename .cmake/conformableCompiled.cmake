# Defines conformable::compiled. It is built in the user's project, with the user's compiler and
# flags, and only if a target links it. So the package itself holds no binary.
if(NOT TARGET conformable::compiled AND CMAKE_CXX_COMPILER_LOADED)
  set(conformable_source ${CMAKE_CURRENT_BINARY_DIR}/conformable_compiled.cpp)
  file(CONFIGURE OUTPUT ${conformable_source} CONTENT "#include <conformable/src.hpp>\n")
  add_library(conformable_compiled STATIC EXCLUDE_FROM_ALL ${conformable_source})
  add_library(conformable::compiled ALIAS conformable_compiled)
  target_link_libraries(conformable_compiled PUBLIC conformable::conformable)
  target_compile_definitions(conformable_compiled PUBLIC CONFORMABLE_SEPARATE_COMPILATION)
  # The first lets a shared library link it. The second keeps calls within it direct even then.
  set_target_properties(conformable_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                        VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(conformable_compiled PRIVATE $<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/bigobj>)
  unset(conformable_source)
endif()
