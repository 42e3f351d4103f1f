railward_test(common_crypto gateway_trips_api pugixml::pugixml tests_support_depot_api tests_support_rows
              tests_support_trip_story)
