railward_library(
  PUBLIC trackside_relays trackside_watch Threads::Threads
  PRIVATE common_log common_text PkgConfig::Mosquitto)
