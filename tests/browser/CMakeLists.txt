# Each NAME.test.ts is one test, run by Node's own test runner.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.test.ts)
list(TRANSFORM tests REPLACE "\\.test\\.ts$" "" OUTPUT_VARIABLE names)
list(TRANSFORM names REPLACE ".+" "${CMAKE_CURRENT_BINARY_DIR}/\\0.test.cjs" OUTPUT_VARIABLE bundles)

railward_bundle(
  OUTPUTS ${bundles}
  ARGUMENTS ${tests} --outdir=${CMAKE_CURRENT_BINARY_DIR} --out-extension:.js=.cjs --platform=node
            --target=node18 --packages=external --sourcemap=inline)
add_custom_target(tests_browser ALL DEPENDS ${bundles})
add_dependencies(tests_browser cab_stand sample_map sample_station railward railward-gateway railward-locomotive railward-trackside)
add_dependencies(tests_browser circuits_stand crossing_archive line_stand)

foreach(name bundle IN ZIP_LISTS names bundles)
  add_test(NAME Browser.${name} COMMAND node --enable-source-maps ${bundle})
  # Alone, because a starved browser rightly blanks the cab page.
  set_tests_properties(Browser.${name} PROPERTIES TIMEOUT 600 RUN_SERIAL ON
    ENVIRONMENT "NODE_PATH=${PROJECT_SOURCE_DIR}/node_modules;RAILWARD_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
