railward_library(PUBLIC common_units)
