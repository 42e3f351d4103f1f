railward_library(PUBLIC common_io trackside_unit Threads::Threads PRIVATE common_log)
