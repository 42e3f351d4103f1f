railward_library(PUBLIC trackside_crossing)
railward_embed(tools_simulator_crossing crossing_examples ${PROJECT_SOURCE_DIR}/examples/crossing/crossing.json)
