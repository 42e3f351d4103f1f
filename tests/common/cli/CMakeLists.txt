railward_test(common_cli)
