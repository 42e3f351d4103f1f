railward_test(REAL_TIME common_crypto common_line_file gateway_archive gateway_program locomotive_program
              locomotive_recorder tests_support_relay tests_support_rig tools_dispatch
              tools_simulator_live tools_stage trackside_program)
add_dependencies(tests_system_radio railward railward-gateway railward-locomotive railward-trackside)

# These tests mostly wait, so they are one test to CTest, in three lanes, instead of being listed one by one.
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES "")
add_test(NAME Radio.SideBySide
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/side_by_side.sh $<TARGET_FILE:tests_system_radio>
          "*GsmR.*" "Threat.*" "-*GsmR.*:Threat.*")
set_tests_properties(Radio.SideBySide PROPERTIES TIMEOUT 600 RUN_SERIAL TRUE)
