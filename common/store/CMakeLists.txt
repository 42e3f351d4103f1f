railward_library(PUBLIC common_base Threads::Threads PRIVATE common_log SQLite::SQLite3)
