railward_library(PUBLIC common_link PRIVATE common_trust OpenSSL::Crypto)
