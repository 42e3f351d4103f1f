railward_library(
  PUBLIC common_io common_link trackside_field trackside_unit
  PRIVATE
    common_distribution
    common_log
    common_service
    common_stop
    trackside_circuit_watch
    trackside_crossing
    trackside_frame
    trackside_io_table
    trackside_outbox
    trackside_relay_watch
    trackside_watch
)
railward_program(railward-trackside trackside_program common_cli)
