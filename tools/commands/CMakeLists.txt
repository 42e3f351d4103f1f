railward_library(
  PUBLIC
    common_cli
  PRIVATE
    common_json
)
railward_program(railward tools_commands)
