railward_library(
  PUBLIC common_json common_link gateway_archive gateway_routing
  PRIVATE common_crypto common_log common_text OpenSSL::SSL PkgConfig::Nats Threads::Threads)
