railward_library(
  PUBLIC common_line common_store common_trip common_upload locomotive_position locomotive_supervision
         locomotive_train locomotive_unit
  PRIVATE common_line_file common_log common_telegram)
target_compile_definitions(locomotive_recorder PRIVATE RAILWARD_VERSION="${PROJECT_VERSION}")
