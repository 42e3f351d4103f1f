railward_test()
add_dependencies(tests_tools_ladder railward)
