railward_library(PUBLIC common_records common_units PRIVATE common_log common_packing Threads::Threads)
