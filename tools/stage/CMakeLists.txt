railward_library(
  PUBLIC common_line common_link tools_process
  PRIVATE common_crypto common_line_file gateway_program tools_authority)
