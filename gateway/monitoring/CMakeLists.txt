railward_library(PUBLIC common_json common_web PRIVATE Threads::Threads)
