railward_library(
  PUBLIC common_web locomotive_recorder tools_simulator_live tools_stage trackside_program
  PRIVATE common_json common_line_file locomotive_program
          tools_dispatch tools_simulator_simulation)
railward_page(tools_demo desk_page)
railward_embed(tools_demo demo_examples
  ${PROJECT_SOURCE_DIR}/examples/trial/line.json ${PROJECT_SOURCE_DIR}/examples/trains/m62-3000t.json
  ${PROJECT_SOURCE_DIR}/examples/trains/m62-light.json)
