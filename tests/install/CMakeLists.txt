# packages_test.sh changes the system, so only scripts/debian-root runs it.
add_test(NAME Install.Prefix COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/prefix_test.sh ${PROJECT_BINARY_DIR})
set_tests_properties(Install.Prefix PROPERTIES TIMEOUT 600)
