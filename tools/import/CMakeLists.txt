railward_library(PUBLIC common_line)
