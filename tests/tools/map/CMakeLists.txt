add_executable(sample_map main.cpp)
target_link_libraries(sample_map PRIVATE tools_map)
