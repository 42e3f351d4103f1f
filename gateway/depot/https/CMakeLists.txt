railward_library(PUBLIC gateway_depot_api PRIVATE common_link common_log common_text OpenSSL::SSL Threads::Threads)

# Beast takes twice as long to compile at -O2, and the time goes into TLS and the handlers anyway.
target_compile_options(gateway_depot_https PRIVATE -O1)
