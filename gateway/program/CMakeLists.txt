railward_library(
  PUBLIC common_json common_link gateway_cluster gateway_depot gateway_monitoring
  PRIVATE
    common_line_file
    common_log
    common_service
    common_stop
    gateway_archive
    gateway_circuits
    gateway_crossings
    gateway_depot_api
    gateway_registry
    gateway_routing
    gateway_stations
    gateway_trips_api
)
railward_program(railward-gateway common_cli gateway_program)
