railward_library(PUBLIC common_base common_json PRIVATE PkgConfig::Modbus)
