railward_library(PUBLIC common_io PRIVATE PkgConfig::Modbus Threads::Threads)
