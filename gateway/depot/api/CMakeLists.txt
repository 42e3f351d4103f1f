railward_library(
  PUBLIC common_json gateway_archive
  PRIVATE common_calendar common_log common_text nlohmann_json::nlohmann_json)
target_compile_definitions(gateway_depot_api PRIVATE RAILWARD_VERSION="${PROJECT_VERSION}")
