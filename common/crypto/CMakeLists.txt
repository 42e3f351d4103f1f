railward_library(PUBLIC common_base common_line PRIVATE common_text OpenSSL::Crypto)
