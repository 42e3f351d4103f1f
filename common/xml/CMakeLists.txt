railward_library(PUBLIC common_base pugixml::pugixml PRIVATE common_text)
