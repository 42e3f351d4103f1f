railward_test(common_line_file gateway_program tools_authority tools_dispatch tools_process tools_simulator_modbus
              trackside_program)
add_dependencies(tests_system_reporting railward railward-gateway railward-trackside)
