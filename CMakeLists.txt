cmake_minimum_required(VERSION 3.18)
project(trackaxis VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Railway alignments from survey points")

include(CTest)
include(GNUInstallDirs)
option(TRACKAXIS_WERROR "Treat warnings as errors" OFF)
option(TRACKAXIS_DRIVER "Build the OGR driver, which needs C++" ON)
option(TRACKAXIS_OPENMP "Use several threads, if the compiler has OpenMP" ON)
set(TRACKAXIS_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT MSVC)
  # Without contraction, results are the same on every processor.
  add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno
                      $<$<BOOL:${TRACKAXIS_WERROR}>:-Werror>)
else()
  add_compile_options(/utf-8)
endif()
if(TRACKAXIS_SANITIZE)
  add_compile_options(-fsanitize=${TRACKAXIS_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TRACKAXIS_SANITIZE})
endif()

find_package(GDAL 3.4 REQUIRED)
find_path(GEOS_INCLUDE_DIR geos_c.h REQUIRED) # 3.10 or later
find_library(GEOS_LIBRARY geos_c REQUIRED)
find_path(PROJ_INCLUDE_DIR proj.h REQUIRED) # 8 or later, and the one that GDAL uses
find_library(PROJ_LIBRARY proj REQUIRED)
if(TRACKAXIS_OPENMP)
  find_package(OpenMP COMPONENTS C)
endif()

find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)

file(GLOB resources CONFIGURE_DEPENDS processing/styles/*.qml limits/*.csv src/report/assets/*)
list(APPEND resources ${DYGRAPHS_DIR}/dygraph.min.js ${DYGRAPHS_DIR}/dygraph.min.css)
string(REPLACE ";" "|" resource_list "${resources}")
add_custom_command(
  OUTPUT resources.c DEPENDS cmake/embed.cmake ${resources} VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DFILES=${resource_list}" -DOUTPUT=resources.c
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

# Each folder of src/ is a target that sees its own headers and those of the folders that it USES.
include(cmake/folders.cmake)
add_folder(base SOURCES resources.c)
add_folder(numerics USES base)
add_folder(geometry USES numerics)
add_folder(survey USES geometry)
add_folder(levels USES geometry)
add_folder(fit USES survey levels)
add_folder(design USES geometry)
add_folder(realign USES fit design)
add_folder(io USES survey design)
add_folder(report USES survey design)
add_folder(engine USES io report)
add_folder(stages USES engine realign)
add_folder(algorithms USES stages)

target_include_directories(ta_base PUBLIC include)
target_compile_definitions(ta_base PUBLIC TA_BUILDING TA_VERSION="${PROJECT_VERSION}")
target_link_libraries(ta_base PUBLIC $<$<NOT:$<BOOL:${WIN32}>>:m>)
if(TRACKAXIS_OPENMP AND OpenMP_C_FOUND)
  target_link_libraries(ta_base PUBLIC OpenMP::OpenMP_C)
elseif(TRACKAXIS_OPENMP)
  message(WARNING "OpenMP is not found, so trackaxis will use one thread")
endif()
# GDAL's headers use struct stat64, which C hides unless asked.
target_compile_definitions(ta_io PRIVATE _LARGEFILE64_SOURCE)
target_include_directories(ta_io SYSTEM PRIVATE ${GEOS_INCLUDE_DIR} ${PROJ_INCLUDE_DIR})
target_link_libraries(ta_io PRIVATE GDAL::GDAL ${GEOS_LIBRARY} ${PROJ_LIBRARY})
# The fronts and the tests link all of the folders, and may call GDAL themselves.
target_compile_definitions(core INTERFACE _LARGEFILE64_SOURCE)
target_link_libraries(core INTERFACE GDAL::GDAL)

add_library(trackaxis SHARED)
target_link_libraries(trackaxis PRIVATE core)
target_include_directories(trackaxis INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The compiler and the linker would add symbols of their own.
target_link_options(trackaxis PRIVATE
  $<$<PLATFORM_ID:Linux>:LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map>)
set_target_properties(trackaxis PROPERTIES VERSION ${PROJECT_VERSION}
                                           SOVERSION ${PROJECT_VERSION_MAJOR})

# The executable holds the library, so that it can be copied on its own.
add_executable(cli src/cli/main.c src/cli/progress.c)
target_link_libraries(cli PRIVATE core)
set_target_properties(cli PROPERTIES OUTPUT_NAME trackaxis)

add_subdirectory(plugin)
include(cmake/packaging.cmake)

if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
