railward_library(PUBLIC gateway_depot_api PRIVATE common_crypto common_log common_text OpenSSL::Crypto)

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/users/*.sql)
railward_embed(gateway_depot_access users_migrations ${migrations})
railward_embed(gateway_depot_access access_openapi openapi.json)
