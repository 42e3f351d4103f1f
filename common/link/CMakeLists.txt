railward_library(PUBLIC common_base common_json PRIVATE common_log OpenSSL::SSL Threads::Threads)
