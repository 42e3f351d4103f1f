railward_test(common_line)
