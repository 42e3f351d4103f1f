railward_library(
  PUBLIC common_records gateway_archive gateway_depot_api
  PRIVATE common_calendar common_json common_table common_text)
railward_embed(gateway_stations stations_openapi openapi.json)
