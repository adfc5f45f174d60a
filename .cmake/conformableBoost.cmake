# conformable_find_boost(ARGUMENT...) is find_package(Boost 1.74 ARGUMENT...) for any Boost.
#
# Under policy CMP0167, CMake 3.30 and newer look only for BoostConfig.cmake, which bare headers
# lack. CMake's FindBoost module is then the second choice. The caller's policies stay as they are.
macro(conformable_find_boost)
  cmake_policy(PUSH)
  if(POLICY CMP0144)
    cmake_policy(SET CMP0144 NEW) # BOOST_ROOT counts as Boost_ROOT.
  endif()
  set(Boost_FOUND FALSE)
  if(POLICY CMP0167)
    cmake_policy(GET CMP0167 conformable_policy)
    if(conformable_policy STREQUAL "NEW" AND NOT Boost_NO_BOOST_CMAKE)
      set(conformable_arguments QUIET ${ARGN})
      list(REMOVE_ITEM conformable_arguments REQUIRED)
      find_package(Boost 1.74 ${conformable_arguments})
      unset(conformable_arguments)
    endif()
    unset(conformable_policy)
    if(NOT Boost_FOUND AND EXISTS "${CMAKE_ROOT}/Modules/FindBoost.cmake")
      cmake_policy(SET CMP0167 OLD)
    endif()
  endif()
  if(NOT Boost_FOUND)
    find_package(Boost 1.74 ${ARGN})
  endif()
  cmake_policy(POP)
endmacro()
