railward_library(
  PUBLIC common_link tests_support tools_process
  PRIVATE common_telegram gateway_program tests_support_loopback tools_authority OpenSSL::SSL)
add_dependencies(tests_support_crowd railward-gateway)
