railward_test(common_log common_stop)
