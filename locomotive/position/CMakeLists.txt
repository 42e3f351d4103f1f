railward_library(
  PUBLIC common_json common_line locomotive_sensors
  PRIVATE Eigen3::Eigen PkgConfig::GeographicLib
)
