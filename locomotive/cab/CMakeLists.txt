railward_library(
  PUBLIC common_line common_web locomotive_position locomotive_supervision locomotive_train
  PRIVATE common_json
)
railward_page(locomotive_cab cab_page)
