railward_test(common_units)
