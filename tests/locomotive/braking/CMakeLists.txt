railward_test(locomotive_braking ${RAPIDCHECK})
