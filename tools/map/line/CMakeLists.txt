railward_library(PUBLIC tools_line_check PRIVATE common_json tools_map)
railward_page(tools_map_line line_page)
# The page borrows from the one above.
file(GLOB borrowed CONFIGURE_DEPENDS ../page/*)
add_custom_command(OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/page/main.js APPEND DEPENDS ${borrowed})
