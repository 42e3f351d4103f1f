railward_library(PUBLIC common_base PRIVATE common_text)
