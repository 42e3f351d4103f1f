foreach(name IN ITEMS help_examples mistyped_keys progress)
  add_test(NAME Commands.${name} COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(Commands.${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin")
endforeach()
# It starts the demos, and a starved unit rightly trips its I/O module's watchdog.
set_tests_properties(Commands.help_examples PROPERTIES RUN_SERIAL ON)
