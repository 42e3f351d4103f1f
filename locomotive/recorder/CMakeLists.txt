railward_library(
  PUBLIC common_line common_store locomotive_position locomotive_supervision locomotive_train
  PRIVATE common_telegram)
target_compile_definitions(locomotive_recorder PRIVATE RAILWARD_VERSION="${PROJECT_VERSION}")

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/trip/*.sql)
railward_embed(locomotive_recorder trip_migrations ${migrations})
