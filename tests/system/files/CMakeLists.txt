railward_test(common_line_file common_table common_text gateway_program locomotive_program tools_dispatch
              tools_frame trackside_crossing trackside_program SQLite::SQLite3 ZLIB::ZLIB)
add_dependencies(tests_system_files railward)
