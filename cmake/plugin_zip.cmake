# Packs the QGIS plugin from the sources in ROOT: as PURE, and with PROGRAM inside as FULL.
set(stage "${CMAKE_CURRENT_BINARY_DIR}/stage")
file(REMOVE_RECURSE "${stage}")
file(COPY "${ROOT}/plugin/qgis/" "${ROOT}/processing" "${ROOT}/metadata.txt" "${ROOT}/LICENSE"
     DESTINATION "${stage}/trackaxis" PATTERN __pycache__ EXCLUDE)

function(run)
  execute_process(COMMAND ${ARGV} WORKING_DIRECTORY "${stage}" RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "Failed: ${ARGV}")
  endif()
endfunction()

run("${PROGRAM}" list --json OUTPUT_FILE "${stage}/trackaxis/registry.json")
run("${CMAKE_COMMAND}" -E tar cf "${PURE}" --format=zip trackaxis)
file(COPY "${PROGRAM}" DESTINATION "${stage}/trackaxis/bin")
run("${CMAKE_COMMAND}" -E tar cf "${FULL}" --format=zip trackaxis)
