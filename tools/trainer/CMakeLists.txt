railward_library(PUBLIC common_json common_store tools_simulator_crossing tools_simulator_random PRIVATE common_text)
railward_page(tools_trainer trainer_page)
file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sql/trainer/*.sql)
railward_embed(tools_trainer trainer_migrations ${migrations})
