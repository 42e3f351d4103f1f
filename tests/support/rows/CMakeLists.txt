railward_library(PUBLIC common_base PRIVATE SQLite::SQLite3)
