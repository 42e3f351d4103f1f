railward_library(PUBLIC common_base)
