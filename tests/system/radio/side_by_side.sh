#!/bin/bash
# side_by_side.sh PROGRAM FILTER...: runs a GoogleTest program once for each filter, all at the same time.
program=$1
shift
lanes=()
for filter in "$@"; do
  (
    output=$("$program" --gtest_filter="$filter" 2>&1)
    status=$?
    echo "$output"
    exit $status
  ) &
  lanes+=($!)
done
failed=0
for lane in "${lanes[@]}"; do
  wait "$lane" || failed=1
done
exit $failed
