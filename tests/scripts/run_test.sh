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
for tool in apt-get cmake ninja ctest node npm systemctl; do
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

expect '*apt-get install * mosquitto gpsd?systemctl --quiet disable mosquitto.service gpsd.socket gpsd.service?*' \
    "$(ABSENT='gpsd mosquitto' "$run" test)"
expect 'Installing nats-server?*' "$(ABSENT=nats-server "$run" demo cluster 2>&1)"

for script in bench fuzz lint package tsan; do
    stand_in "a project/scripts/$script" "echo \"$script \$*\"; [[ \${FAULTY:-} != $script ]]"
done
stand_in tools/ctest 'echo ctest; [[ ${FAULTY:-} != test ]]'
stand_in tools/chrt 'shift 2; "$@"'
expect 'Installing debhelper?*ninja *?package */build' "$(ABSENT=debhelper "$run" package)"
expect '*?bench */build braking --full' "$("$run" bench braking --full)"
expect 'Installing clang-19?*?fuzz 10 nmea' "$(ABSENT=clang-19 "$run" fuzz 10 nmea)"

ci="$folder/a project/.ci/run"
install -D "$(dirname "$1")/.ci/run" "$ci"
expect '*?ctest?*lint */build main?*package */build?0' "$(RAILWARD_BASE=main "$ci"; echo $?)"
for job in test lint package; do
    expect "*?ctest?*lint *?package *?ci: failed: $job?1" "$(FAULTY=$job "$ci" 2>&1 || echo $?)"
done
