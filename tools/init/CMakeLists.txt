railward_library(
  PUBLIC common_json common_line
  PRIVATE common_crypto common_line_file common_table common_telegram common_text locomotive_train locomotive_wiring
          tools_authority)
