# src/ itself is on no include path. Each folder has a tree of headers in the build folder that only
# forward to its own, so including from a folder that it does not use fails to compile.

add_library(core INTERFACE)

function(add_folder name)
  cmake_parse_arguments(FOLDER "" "" "USES;SOURCES" ${ARGN})
  set(root ${PROJECT_SOURCE_DIR}/src)
  set(view ${PROJECT_BINARY_DIR}/headers/${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/${name}/*.c)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${root} ${root}/${name}/*.h)
  foreach(header IN LISTS headers)
    file(CONFIGURE OUTPUT ${view}/${header} CONTENT "#include \"${root}/${header}\"\n" @ONLY)
  endforeach()

  add_library(ta_${name} OBJECT ${sources} ${FOLDER_SOURCES})
  target_include_directories(ta_${name} PUBLIC ${view})
  list(TRANSFORM FOLDER_USES PREPEND ta_)
  target_link_libraries(ta_${name} PUBLIC ${FOLDER_USES})
  target_link_libraries(core INTERFACE ta_${name})
  target_sources(core INTERFACE $<TARGET_OBJECTS:ta_${name}>)
endfunction()
