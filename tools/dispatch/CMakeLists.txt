railward_library(
  PUBLIC common_json common_link common_telegram
  PRIVATE common_text common_line_file common_log common_stop tools_import
)
