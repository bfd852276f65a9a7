if(TRACKAXIS_DRIVER)
  enable_language(CXX)
  # The driver holds the library, so that it loads wherever GDAL finds it.
  add_library(ogr_TrackAxis MODULE gdal/connection.cpp gdal/driver.cpp gdal/open_options.cpp)
  target_link_libraries(ogr_TrackAxis PRIVATE core $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)
  set_target_properties(ogr_TrackAxis PROPERTIES PREFIX "" CXX_STANDARD 17
                        CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  # GDAL unloads its drivers at exit, while OpenMP's threads are still in their code.
  target_link_options(ogr_TrackAxis PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete,-Bsymbolic>)

  # GDAL looks only beside its own library, so a system-wide install goes there.
  get_filename_component(gdal_folder "${GDAL_LIBRARY}" REALPATH)
  get_filename_component(gdal_folder "${gdal_folder}" DIRECTORY)
  set(TRACKAXIS_GDAL_PLUGINS "${gdal_folder}/gdalplugins" CACHE PATH "GDAL's plugin folder")
  install(CODE "
    set(folder \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_LIBDIR}/gdalplugins\")
    if(CMAKE_INSTALL_PREFIX MATCHES \"^/usr(/local)?/?$\")
      set(folder \"${TRACKAXIS_GDAL_PLUGINS}\")
    endif()
    file(INSTALL \"$<TARGET_FILE:ogr_TrackAxis>\" DESTINATION \"\${folder}\")")
endif()

file(GLOB_RECURSE plugin_files CONFIGURE_DEPENDS qgis/*.py qgis/*.json qgis/*.svg
     ${PROJECT_SOURCE_DIR}/processing/*.py ${PROJECT_SOURCE_DIR}/processing/*.qml)
string(TOLOWER "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" platform)
set(pure_zip ${PROJECT_BINARY_DIR}/trackaxis-qgis.zip)
set(full_zip ${PROJECT_BINARY_DIR}/trackaxis-qgis-${platform}.zip)
add_custom_command(
  OUTPUT ${pure_zip} ${full_zip} VERBATIM
  DEPENDS cli ${plugin_files} ../metadata.txt ../cmake/plugin_zip.cmake
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DPROGRAM=$<TARGET_FILE:cli>
          -DPURE=${pure_zip} -DFULL=${full_zip} -P ${PROJECT_SOURCE_DIR}/cmake/plugin_zip.cmake)
add_custom_target(qgis_plugin ALL DEPENDS ${pure_zip} ${full_zip})
