add_subdirectory(fuzz)

find_library(CMOCKA cmocka)
if(NOT CMOCKA)
  message(STATUS "cmocka is not installed, so the unit tests are not built")
  return()
endif()

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE core ${CMOCKA})
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

find_package(Threads REQUIRED)
target_link_libraries(test_faults PRIVATE Threads::Threads)
target_link_options(test_faults PRIVATE LINKER:--wrap=calloc,--wrap=realloc)
# A locale of the tests' own, so that the system's need not change.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/locales)
add_test(NAME polish_locale COMMAND localedef -i pl_PL -f UTF-8 locales/pl_PL.UTF-8)
set_tests_properties(polish_locale PROPERTIES FIXTURES_SETUP locale)
set_tests_properties(test_faults PROPERTIES FIXTURES_REQUIRED locale
                     ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR}/locales)
