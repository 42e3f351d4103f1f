railward_library(PUBLIC common_base PRIVATE Threads::Threads)
