railward_test(common_base)
