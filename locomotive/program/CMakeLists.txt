railward_library(
  PUBLIC common_distribution common_io common_json common_link common_web locomotive_gnss_port locomotive_unit
         locomotive_wiring
  PRIVATE common_calendar common_crypto common_line_file common_log common_service common_stop common_upload
          locomotive_cab locomotive_recorder locomotive_sensors locomotive_train)
railward_program(railward-locomotive common_cli locomotive_program)
