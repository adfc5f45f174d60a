# Run by CPack before it packs. Adds the two files that Debian asks of every package.
if(NOT CPACK_GENERATOR STREQUAL DEB)
  return()
endif()
set(folder ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share/doc)
string(APPEND folder /${CPACK_DEBIAN_PACKAGE_NAME})

file(READ ${CMAKE_CURRENT_LIST_DIR}/../LICENSE licence)
string(TIMESTAMP year %Y UTC)
file(WRITE ${folder}/copyright "Copyright (C) ${year} The conformable project\n\n${licence}")

# The format needs the brackets of an address, even if there is none.
set(signature ${CPACK_PACKAGE_CONTACT})
if(NOT signature MATCHES ">$")
  string(APPEND signature " <>")
endif()
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${folder}/changelog "conformable (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Packaged from the source tree. Its git log lists the changes.

 -- ${signature}  ${date}
")
file(ARCHIVE_CREATE OUTPUT ${folder}/changelog.gz PATHS ${folder}/changelog FORMAT raw
     COMPRESSION GZip COMPRESSION_LEVEL 9)
file(REMOVE ${folder}/changelog)
file(CHMOD ${folder}/copyright ${folder}/changelog.gz
     PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
