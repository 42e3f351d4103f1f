railward_library(PUBLIC common_base PRIVATE common_text nlohmann_json::nlohmann_json)
