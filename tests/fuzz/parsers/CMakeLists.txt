railward_library(
  PUBLIC common_base
  PRIVATE common_line_file common_telegram locomotive_sensors tools_simulator_signatures
          trackside_ladder trackside_relays)
if(CMAKE_BUILD_TYPE STREQUAL "Fuzz")
  railward_program(fuzzer tests_fuzz_parsers -fsanitize=fuzzer)
endif()
