#!/usr/bin/env bash
# Runs a copy of ./run among stand-ins for the package and build tools, which only note how they were called.
# Usage: run_test.sh SCRIPT
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
mkdir -p "$folder"/{tools,elsewhere} "$folder/a project"/{build/bin,scripts}
run="$folder/a project/run"
cp "$1" "$run"

# stand_in FILE COMMANDS
stand_in() {
    printf '#!/usr/bin/env bash\n%s\n' "$2" >"$folder/$1"
    chmod +x "$folder/$1"
}
for tool in apt-get cmake ninja ctest node npm; do
    stand_in "tools/$tool" "echo \"$tool \$*\""
done
stand_in tools/sudo '"$@"'
stand_in tools/dpkg-query '[[ " $ABSENT " == *" ${!#} "* ]] && echo not-installed || echo installed'
stand_in "a project/scripts/node-modules" true
stand_in "a project/build/bin/railward" 'printf "[%s]" "$(basename "$PWD")" "$@"; exit 7'
export PATH=$folder/tools:$PATH
cd "$folder/elsewhere"

# expect PATTERN TEXT
expect() {
    if [[ $2 != $1 ]]; then
        printf 'expected %s\nbut got %s\n' "$1" "$2" >&2
        exit 1
    fi
}

expect 'cmake *-DRAILWARD_TESTS=OFF?ninja * railward railward-locomotive railward-trackside railward-gateway' \
    "$(ABSENT='chromium libgtest-dev' "$run" build)"
expect 'Installing mold?apt-get update*apt-get install * mold?cmake *' "$(ABSENT='mold chromium' "$run" build)"
expect 'Installing chromium?apt-get*-DRAILWARD_TESTS=ON?ninja *ctest * -R Cab' \
    "$(ABSENT='chromium clang-tidy-19' "$run" test -R Cab)"
expect '\[elsewhere\]\[demo\]\[--line\]\[../my line.osm\] 7' \
    "$(ABSENT=mold "$run" demo --line '../my line.osm' 2>/dev/null || echo " $?")"
expect '*no job called "tset"*Usage:* 2' "$("$run" tset 2>&1 || echo " $?")"
