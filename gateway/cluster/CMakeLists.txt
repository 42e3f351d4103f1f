railward_library(
  PUBLIC common_crypto common_json common_link common_release gateway_archive gateway_routing
  PRIVATE common_log common_text OpenSSL::SSL PkgConfig::Nats Threads::Threads)
