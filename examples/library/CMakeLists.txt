cmake_minimum_required(VERSION 3.25)
project(Approach LANGUAGES CXX)

find_package(Railward 0.1 REQUIRED)

add_executable(approach approach.cpp)
target_link_libraries(approach PRIVATE Railward::braking Railward::line_file Railward::position)
