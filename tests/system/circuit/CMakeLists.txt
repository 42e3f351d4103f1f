railward_test(REAL_TIME common_line_file tests_support_circuit tests_support_rows tools_simulator_modbus tools_stage
              trackside_circuit_watch trackside_program)
add_dependencies(tests_system_circuit railward railward-gateway railward-trackside)
