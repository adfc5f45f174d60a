# Install rules, and from CPack an archive and a Debian package of that tree.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/conformable)

install(DIRECTORY include/conformable adapters/conformable DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/conformable)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/conformable)
install(TARGETS conformable EXPORT conformableTargets)
install(EXPORT conformableTargets NAMESPACE conformable:: DESTINATION ${package_folder})

# A program written for one release works with every later one.
write_basic_package_version_file(conformableConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES .cmake/conformableConfig.cmake .cmake/conformableBoost.cmake
              .cmake/conformableCeres.cmake .cmake/conformableCompiled.cmake
              .cmake/conformableEigen.cmake .cmake/conformableSundials.cmake
              ${PROJECT_BINARY_DIR}/conformableConfigVersion.cmake
        DESTINATION ${package_folder})

# The path is relative, so that the tree may be moved.
file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(.cmake/conformable.pc.in conformable.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/conformable.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  if(CMAKE_HOST_SYSTEM_NAME STREQUAL Linux)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_CONTACT "The conformable project" CACHE STRING
      "The maintainer of the Debian package, as NAME <ADDRESS>")
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/.cmake/debian_docs.cmake)
  set(CPACK_PACKAGE_DESCRIPTION "A header-only C++17 library, with its manual.")
  set(CPACK_DEBIAN_PACKAGE_NAME libconformable-dev)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-dev (>= 1.74)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libceres-dev, libeigen3-dev, libsundials-dev")
  set(CPACK_PACKAGE_FILE_NAME conformable-${PROJECT_VERSION})
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "${PROJECT_SOURCE_DIR}/build/")
  include(CPack)
endif()
