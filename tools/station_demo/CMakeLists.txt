railward_library(
  PUBLIC common_store tools_demo tools_simulator_live_rack
  PRIVATE common_line_file gateway_archive)
