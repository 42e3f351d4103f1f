railward_library(
  PUBLIC common_web locomotive_recorder tools_simulator_live tools_stage trackside_program
  PRIVATE common_json common_line_file gateway_trips locomotive_program
          tools_dispatch tools_simulator_scenario_file tools_simulator_simulation)
railward_page(tools_demo desk_page)

set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB scenarios CONFIGURE_DEPENDS ${examples}/depot/*.json)
railward_embed(tools_demo demo_scenarios ${scenarios})
railward_embed(tools_demo demo_line ${examples}/trial/line.json)
railward_embed(tools_demo demo_trains
  ${examples}/trains/m62-3000t.json ${examples}/trains/m62-light.json ${examples}/trains/passenger-10-coaches.json)
