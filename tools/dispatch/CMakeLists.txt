railward_library(
  PUBLIC common_json common_link common_telegram
  PRIVATE common_distribution common_text common_log common_stop tools_import
)
