railward_library(
  PUBLIC common_distribution common_io common_link trackside_field trackside_outbox trackside_unit trackside_watch
  PRIVATE
    common_log
    common_service
    common_stop
    trackside_circuit_watch
    trackside_crossing
    trackside_frame
    trackside_io_table
    trackside_relay_watch
)
railward_program(railward-trackside trackside_program common_cli)
