railward_test(locomotive_unit tests_support_heap tests_support_rig tools_simulator_sensors
              tools_simulator_signatures)
