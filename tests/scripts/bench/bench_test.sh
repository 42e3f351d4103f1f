#!/usr/bin/env bash
# Runs a copy of scripts/bench on stand-ins for the benchmark programs, whose results are known.
# Usage: bench_test.sh SCRIPT
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
mkdir -p "$folder"/{scripts,tools,build/bench,tests/bench}
cp "$1" "$folder/scripts/bench"
cd "$folder"
ln -s "$(type -P true)" tools/ninja
export PATH=$folder/tools:$PATH

cat >tests/bench/targets.csv <<'TABLE'
program,benchmarks,value,over,unit,target,run,measure
sound,scan,cpu_time,,µs,<= 20,,Slowest scan
sound,scan,rate,,/s,>= 2000,,Lowest rate
sound,scan/large,cpu_time,scan/small,times,<= 3,,Growth
sound,real,cpu_time,,s,<= 1,,Real
sound,soak,alarms,,,<= 0,full,Soak
broken,first,lost,,,<= 0,,Before
broken,second,lost,,,<= 0,,After
TABLE

# stand_in NAME STATUS RESULTS
stand_in() {
    printf '#!/usr/bin/env bash\necho "%s $*"\n[[ -z ${2:-} ]] || echo %q >"${2#*=}"\nexit %s\n' \
        "$1" "{\"benchmarks\": [$3" "$2" >"build/bench/tests_bench_$1"
    chmod +x "build/bench/tests_bench_$1"
}
stand_in sound 0 '{"name": "scan/small", "cpu_time": 10000, "time_unit": "ns", "rate": 123456},
    {"name": "scan/large/iterations:1", "cpu_time": 0.025, "time_unit": "ms", "rate": 2000},
    {"name": "scanner", "cpu_time": 9, "time_unit": "s", "rate": 1},
    {"name": "soak", "alarms": 1},
    {"name": "real", "error_occurred": true, "error_message": "the real data is absent"}]}'
stand_in broken 134 '{"name": "first", "lost": 0}'

# expect PATTERN ARGUMENTS...: the pattern ends with the exit status.
expect() {
    local said
    said=$(scripts/bench build "${@:2}" 2>&1 | tr -s ' '; echo "status ${PIPESTATUS[0]}") || true
    if [[ $said != $1 ]]; then
        printf 'expected %s\nbut got %s\n' "$1" "$said" >&2
        exit 1
    fi
}
set +o pipefail

expect '*scan 25 µs ≤ 20 µs MISSED*rate 2,000/s ≥ 2,000/s met*2.5 times ≤ 3 times met*Real ≤ 1 s skipped??Meas*status 0' sound
expect '*Soak 1 0 MISSED*Before 0 0 met*After 0 FAILED*status 1' --full
expect 'sound --benchmark_filter=a?status 0' sound --benchmark_filter=a
expect '*no benchmark "suond"*sound, broken?status 2' suond

echo 'Not a page with a table' >notes.md
expect '*notes.md: has no place for the table*status 2' --markdown notes.md
printf 'Above\n<!-- figures -->\nold\n<!-- end of figures -->\nBelow\n' >page.md
expect '*"found": 2.5*status 0' sound --json --markdown page.md
[[ $(<page.md) == 'Above'?'<!-- figures -->'?'Measured'*'| sound | Slowest scan | 25 µs |'*'figures -->'?'Below' ]]
[[ $(<page.md) != *old* && $(<notes.md) == 'Not a page with a table' ]]
