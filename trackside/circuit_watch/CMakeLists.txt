railward_library(PUBLIC trackside_circuit trackside_watch Threads::Threads PRIVATE common_log)
