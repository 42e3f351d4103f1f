railward_library(PUBLIC common_io PRIVATE PkgConfig::Modbus Threads::Threads tools_simulator_listener)
