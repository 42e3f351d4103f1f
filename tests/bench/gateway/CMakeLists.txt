railward_benchmark(common_link common_telegram gateway_program tests_support_loopback tools_authority tools_process
                   tools_simulator_signatures OpenSSL::SSL)
add_dependencies(tests_bench_gateway railward-gateway)
_railward_expose(tests_bench_gateway PRIVATE tests/bench/gateway)
