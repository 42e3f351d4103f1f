railward_test(common_table)
