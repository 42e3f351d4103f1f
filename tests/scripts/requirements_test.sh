#!/usr/bin/env bash
# Usage: requirements_test.sh SCRIPT
set -euo pipefail
script=$1
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
mkdir tests

# expect STATUS MESSAGE DOCUMENT TEST
expect() {
    printf '%b' "$3" >safety.md
    printf '%b' "$4" >tests/a.cpp
    local status=0 said
    said=$("$script" safety.md tests 2>&1) || status=$?
    if [[ $status != "$1" || $said != *"$2"* ]]; then
        echo "expected status $1 and \"$2\", but got $status and \"$said\"" >&2
        exit 1
    fi
}

two='| SR-X1 | one |\n| SR-X12 | two |\n'
expect 0 'Each of the 2' "$two" '// Verifies SR-X1 and SR-X12.\n'
expect 1 'SR-X1 has no test' "$two" '// Verifies SR-X12.\n// See SR-X1.\n'
expect 1 'SR-X12 has no test' "$two" ''
expect 1 'tests/a.cpp:2: SR-Y1 is not in safety.md' "$two" '// Verifies SR-X1, SR-X12.\n// Verifies SR-Y1.\n'
expect 1 'SR-X1 is stated twice' "$two$two" '// Verifies SR-X1, SR-X12.\n'
expect 1 'states no requirement' 'SR-X1 in prose\n' ''
