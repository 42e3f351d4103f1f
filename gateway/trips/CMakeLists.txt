railward_library(
  PUBLIC common_trip gateway_archive
  PRIVATE Boost::headers common_calendar common_crypto common_json common_line_file common_log common_text)
railward_embed(gateway_trips trip_report_style ${CMAKE_CURRENT_SOURCE_DIR}/report.css)
