# Install rules, and a CPack archive of the same tree.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/conformable)

install(DIRECTORY include/conformable adapters/conformable DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/conformable)
install(TARGETS conformable EXPORT conformableTargets)
install(EXPORT conformableTargets NAMESPACE conformable:: DESTINATION ${package_folder})

# A program written for one release works with every later one.
write_basic_package_version_file(conformableConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES .cmake/conformableConfig.cmake .cmake/conformableBoost.cmake
              .cmake/conformableCeres.cmake .cmake/conformableEigen.cmake
              .cmake/conformableSundials.cmake ${PROJECT_BINARY_DIR}/conformableConfigVersion.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME conformable-${PROJECT_VERSION})
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "${PROJECT_SOURCE_DIR}/build/")
  include(CPack)
endif()
