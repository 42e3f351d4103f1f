railward_library(PUBLIC common_base PRIVATE common_json Threads::Threads)
