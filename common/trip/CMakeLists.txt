railward_library(PUBLIC common_crypto common_store PRIVATE common_line_file common_packing common_telegram ZLIB::ZLIB)

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/trip/*.sql)
railward_embed(common_trip trip_migrations ${migrations})
