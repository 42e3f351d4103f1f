railward_test(common_text)
