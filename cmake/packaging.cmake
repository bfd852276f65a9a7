# What `cmake --install` and `cpack` deliver.
include(CMakePackageConfigHelpers)

install(TARGETS cli)
install(TARGETS trackaxis EXPORT trackaxis)
install(DIRECTORY include/trackaxis TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY limits sample_data DESTINATION ${CMAKE_INSTALL_DATADIR}/trackaxis)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/trackaxis)
install(EXPORT trackaxis NAMESPACE trackaxis:: FILE trackaxisConfig.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(trackaxisConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/trackaxisConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH pkgconfig_to_prefix "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/")
configure_file(cmake/trackaxis.pc.in trackaxis.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/trackaxis.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The trackaxis project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gdal-bin, qgis")
include(CPack)
