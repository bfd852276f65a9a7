cmake_minimum_required(VERSION 3.18)
project(trackaxis_example C)

find_package(trackaxis 1 REQUIRED)
add_executable(fit fit.c)
target_link_libraries(fit PRIVATE trackaxis::trackaxis)
