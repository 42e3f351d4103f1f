# One folder is one target, named after its path: common/line is common_line.

# Adds every folder below the given ones that has a CMakeLists.txt.
function(railward_add_folders)
  foreach(top IN LISTS ARGN)
    file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${top}/CMakeLists.txt)
    foreach(list IN LISTS lists)
      cmake_path(GET list PARENT_PATH folder)
      add_subdirectory(${folder})
    endforeach()
  endforeach()
endfunction()

macro(_railward_this_folder)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  string(REPLACE "/" "_" target ${folder})
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
endmacro()

# Each target has an include root that holds its own folder alone, so including a header of a library
# that is not linked fails to compile.
function(_railward_expose target scope folder)
  set(root ${PROJECT_BINARY_DIR}/include/${target})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${root}>)
  set_target_properties(${target} PROPERTIES RAILWARD_FOLDER ${folder})
endfunction()

# railward_library([PUBLIC libraries...] [PRIVATE libraries...])
function(railward_library)
  cmake_parse_arguments(arg "" "" "PUBLIC;PRIVATE" ${ARGN})
  _railward_this_folder()
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  if(sources)
    add_library(${target} STATIC ${sources})
    target_link_libraries(${target} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
    _railward_expose(${target} PUBLIC ${folder})
  else()
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE ${arg_PUBLIC})
    _railward_expose(${target} INTERFACE ${folder})
  endif()
endfunction()

# railward_program(name libraries...) builds bin/<name> from this folder's main.cpp.
function(railward_program name)
  add_executable(${name} main.cpp)
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()

# railward_test([REAL_TIME] libraries...) builds this folder's GoogleTest program. REAL_TIME tests are run with
# nothing beside them, because a starved unit rightly trips its I/O module's watchdog.
function(railward_test)
  cmake_parse_arguments(arg "REAL_TIME" "" "" ${ARGN})
  _railward_this_folder()
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE ${arg_UNPARSED_ARGUMENTS} tests_support GTest::gmock GTest::gtest_main)
  # The code under test stays optimised; the tests themselves compile three times faster without.
  target_compile_options(${target} PRIVATE -O0)
  _railward_expose(${target} PRIVATE ${folder})
  include(GoogleTest)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES TIMEOUT 600 RUN_SERIAL ${arg_REAL_TIME})
endfunction()

# railward_benchmark(libraries...) builds this folder's Google Benchmark program into bench/.
function(railward_benchmark)
  _railward_this_folder()
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE ${ARGN} tests_support benchmark::benchmark_main)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endfunction()
