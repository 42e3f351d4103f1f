railward_test(common_web)
