railward_library(
  PUBLIC
    common_cli
  PRIVATE
    common_json
    common_calendar
    common_crypto
    tools_dispatch
    tools_curve
    common_line_file
    tools_import
    tools_journey
    tools_authority
    tools_locate
    tools_map
)
railward_program(railward tools_commands)
