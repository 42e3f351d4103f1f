railward_test(common_json)
