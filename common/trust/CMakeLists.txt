railward_library(PUBLIC common_link PRIVATE common_calendar common_log common_text OpenSSL::Crypto)
