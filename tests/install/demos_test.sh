#!/usr/bin/env bash
# Runs every demo of the `railward` on the path, in an empty folder, and fetches its pages. It takes minutes.
set -euo pipefail
folder=$(mktemp -d)
demo=
trap '[[ -z $demo ]] || kill $demo; wait; rm -rf "$folder"' EXIT
trap 'echo "demos_test: line $LINENO failed: $BASH_COMMAND"; cat "$folder/out" "$folder/err"' ERR
set -o errtrace
cd "$folder"
export HOME=$folder TMPDIR=$folder
examples=$(dirname "$(command -v railward)")/../share/railward/examples

start() {
    echo "railward demo $*"
    : >out
    : >err
    railward demo "$@" --json </dev/null >out 2>err &
    demo=$!
}

# Waits until the demo names an address of this scheme, and fetches the page there with its script.
serves() {
    local url
    until url=$(grep -ohE "$1://127\.0\.0\.1:[0-9]+/" out err); do
        kill -0 $demo
        sleep 0.2
    done
    url=${url%%$'\n'*}
    [[ $(curl --silent --fail --insecure --noproxy '*' "$url") == *main.js* ]]
    (($(curl --silent --fail --insecure --noproxy '*' "${url}main.js" | wc -c) > 1000))
}

finish() {
    local ending=$demo
    demo=
    wait "$ending"
}

stops_the_train() {
    finish
    grep -oE '"stopped_short_m":[0-9.]+' out
}

for page in depot:https crossing:http frame:http; do
    start "${page%:*}"
    serves "${page#*:}"
    kill $demo
    finish
done

start --line "$examples/trial/line.json" --signal N
serves http
serves https
stops_the_train

start station
serves https
stops_the_train

start cluster
finish
cat out
