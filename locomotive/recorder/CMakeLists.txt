railward_library(
  PUBLIC common_line common_store locomotive_position locomotive_supervision locomotive_train
  PRIVATE common_telegram common_trip)
target_compile_definitions(locomotive_recorder PRIVATE RAILWARD_VERSION="${PROJECT_VERSION}")
