railward_library(PUBLIC common_base common_json PRIVATE common_log common_text OpenSSL::SSL Threads::Threads)
