railward_library(PUBLIC common_json locomotive_sensors Threads::Threads PRIVATE common_log)
