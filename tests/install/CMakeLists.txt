# packages_test.sh changes the system, so only scripts/debian-root runs it.
add_test(NAME Install.Prefix COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/prefix_test.sh ${PROJECT_BINARY_DIR})
add_test(NAME Install.ExampleSettings COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/example_settings_test.py
  ${PROJECT_BINARY_DIR}/bin ${PROJECT_SOURCE_DIR}/examples/settings)
set_tests_properties(Install.Prefix Install.ExampleSettings PROPERTIES TIMEOUT 600)
