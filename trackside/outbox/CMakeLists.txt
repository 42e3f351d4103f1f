railward_library(PUBLIC common_store common_upload)

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/outbox/*.sql)
railward_embed(trackside_outbox outbox_migrations ${migrations})
