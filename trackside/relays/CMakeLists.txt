railward_library(
  PUBLIC common_calendar common_json common_records common_units trackside_ladder
  PRIVATE common_text)
