railward_library(
  PUBLIC common_line common_records common_store common_telegram common_upload
  PRIVATE common_crypto common_json common_log)

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/archive/*.sql)
railward_embed(gateway_archive archive_migrations ${migrations})
