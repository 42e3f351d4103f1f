railward_library(PUBLIC common_trip)
