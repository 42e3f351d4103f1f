railward_test(common_json pugixml::pugixml)
add_dependencies(tests_tools_curve railward)
