add_test(NAME Scripts.Requirements
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/requirements_test.sh ${PROJECT_SOURCE_DIR}/scripts/requirements)
add_test(NAME Scripts.Run COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/run_test.sh ${PROJECT_SOURCE_DIR}/run)
