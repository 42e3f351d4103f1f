railward_library(PUBLIC tools_simulator_random trackside_relays PRIVATE tools_simulator_coil)
set(example ${PROJECT_SOURCE_DIR}/examples/station-a)
railward_embed(tools_simulator_rack station_a_files
  ${example}/station.json ${example}/station-a.st ${example}/bands.json ${example}/line.json)
