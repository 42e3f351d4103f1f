#!/usr/bin/env bash
# Installs a build into a new prefix, and uses what is there.
# Usage: prefix_test.sh BUILD_DIR
set -euo pipefail
build=$(readlink -f "$1")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
prefix="$folder/a prefix"
examples=$prefix/share/railward/examples
export LC_ALL=C.UTF-8

# expect PATTERN TEXT
expect() {
    # shellcheck disable=SC2053
    if [[ $2 != $1 ]]; then
        printf 'line %s: expected %s\nbut got %s\n' "${BASH_LINENO[0]}" "$1" "$2" >&2
        exit 1
    fi
}

# By component, which leaves alone the list of files from a real installation.
for component in tools locomotive trackside gateway libraries; do
    cmake --install "$build" --prefix "$prefix" --component $component >/dev/null
done
PATH=$prefix/bin:$PATH

programs_use_the_examples() {
    expect '*"stopped_short_m":[1-9]*' "$(railward simulate "$examples/trial/ignores-warning.json" --json)"
}

man_pages_tell_of_every_option() {
    local page command option
    for page in "$prefix"/share/man/man1/*; do
        expect '' "$(man --warnings --local-file "$page" 2>&1 >/dev/null)"
    done
    expect '*/etc/railward/gateway/settings.json*' "$(man --manpath "$prefix/share/man" railward-gateway)"
    page=$(MANWIDTH=400 man --manpath "$prefix/share/man" railward | tr -s ' \n' ' ')
    expect '*--role TEXT*Required.*' "$page"
    for command in 'line import' curve 'demo depot' 'restrict add'; do
        # shellcheck disable=SC2086
        for option in $(railward $command --help | grep -oE -- '--[a-z-]+' | grep -v help); do
            expect "* railward $command \[OPTIONS\]* $option*" "$page"
        done
    done
}

offered() {
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    "$(complete -p "$1" | sed 's/.*-F \([^ ]*\).*/\1/')"
    echo "${COMPREPLY[*]}"
}

bash_completes() {
    local file
    for file in "$prefix"/share/bash-completion/completions/*; do
        # shellcheck source=/dev/null
        source "$file"
    done
    expect simulate "$(offered railward sim)"
    expect import "$(offered railward line im)"
    expect --assumed-limit "$(offered railward line import a.osm --assumed-l)"
    expect '' "$(offered railward demo --line st)"
    expect station "$(offered railward demo st)"
    expect --version "$(offered railward-gateway --v)"
}

systemd_accepts_the_services() {
    cp "$prefix"/lib/systemd/system/* .
    expect '' "$(systemd-analyze verify --man=no ./railward-{locomotive,trackside,gateway}.service 2>&1 | grep -i railward)"
    mkdir -p root/etc
    systemd-sysusers --root="$folder/root" --dry-run "$prefix"/lib/sysusers.d/* &>users
    expect '*railward-gateway*railward-locomotive*railward-trackside*' "$(<users)"
}

# 20 m/s at 1 m/s² and a dry-rail factor of 0.9, with 0.9 more for wet rail: 20² / (2 × 0.81) = 247 m.
another_project_links_the_libraries() {
    cmake -S "$examples/library" -B library -G Ninja -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
    cmake --build library
    expect $'state: located\ntrack: approach\nat_m: 1@(09|10)?\nspeed_kmh: 72\nbraking_m: 24[6-8]' \
        "$(library/approach "$examples/trial/line.json" "$examples/trains/gamma-multiple-unit.json")"
}

programs_use_the_examples
man_pages_tell_of_every_option
bash_completes
systemd_accepts_the_services
another_project_links_the_libraries
