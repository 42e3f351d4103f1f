cmake_minimum_required(VERSION 3.25)
project(Railward VERSION 0.1.0 LANGUAGES CXX)

option(RAILWARD_TESTS "Build the tests and benchmarks" ON)

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/Embed.cmake)
include(cmake/Pages.cmake)

railward_add_folders(common locomotive trackside gateway tools)
include(cmake/Install.cmake)
include(cmake/Export.cmake)
if(RAILWARD_TESTS)
  enable_testing()
  railward_add_folders(tests)
endif()
