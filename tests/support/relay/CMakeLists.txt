railward_library(
  PUBLIC common_link gateway_routing tools_simulator_listener tools_simulator_live Threads::Threads
  PRIVATE locomotive_sensors tests_support_loopback)
