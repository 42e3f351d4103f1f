railward_library(PUBLIC gateway_depot_api gateway_trips PRIVATE common_text)
railward_embed(gateway_trips_api trips_openapi ${CMAKE_CURRENT_SOURCE_DIR}/openapi.json)
