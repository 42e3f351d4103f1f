railward_library(PUBLIC common_xml)
