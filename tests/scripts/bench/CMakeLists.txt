add_test(NAME Scripts.Bench
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/bench_test.sh ${PROJECT_SOURCE_DIR}/scripts/bench)
