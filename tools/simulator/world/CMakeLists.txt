railward_library(
  PUBLIC locomotive_unit tools_simulator_driver tools_simulator_radio tools_simulator_relays
         tools_simulator_sensors
  PRIVATE tools_simulator_crossing)
