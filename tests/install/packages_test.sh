#!/usr/bin/env bash
# Installs the Debian packages, runs every demo from them as a user who cannot enter the checkout, and purges them.
# It changes the system, so it runs only in a root that scripts/debian-root has made.
# Usage: packages_test.sh PACKAGES_FOLDER
set -euo pipefail
if [[ ! -e /.railward-root ]]; then
    echo "packages_test: this is no throw-away root; use scripts/debian-root FOLDER packages" >&2
    exit 2
fi
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
packages=$(readlink -f "$1")
units=(locomotive trackside gateway)
export DEBIAN_FRONTEND=noninteractive
trap 'echo "packages_test: line $LINENO failed: $BASH_COMMAND" >&2' ERR
set -o errtrace
cd /

purge() {
    dpkg --purge railward-tools "${units[@]/#/railward-}"
}

# A run that failed may have left them.
purge 2>/dev/null
rm -rf /etc/railward /var/lib/railward
apt-get install -qq --no-install-recommends "$packages"/*.deb nats-server curl

for unit in "${units[@]}"; do
    [[ $(stat --format='%U %a' "/var/lib/railward/$unit") == "railward-$unit 750" ]]
    [[ $(stat --format='%U %G %a' "/etc/railward/$unit") == "root railward-$unit 750" ]]
    [[ ! -e /etc/railward/$unit/settings.json && -s /usr/share/man/man1/railward-$unit.1.gz ]]
    [[ -L /etc/systemd/system/multi-user.target.wants/railward-$unit.service ]]
    systemd-analyze verify --man=no "railward-$unit.service"
done
[[ $(id --groups --name railward-locomotive) == *dialout* && $(id --groups --name railward-gateway) != *dialout* ]]

as_nobody=(setpriv --reuid=nobody --regid=nogroup --clear-groups env PATH=/usr/bin:/bin)
[[ $("${as_nobody[@]}" ls "$here" 2>&1 || true) == *'Permission denied' ]]
"${as_nobody[@]}" bash -s <"$here/demos_test.sh"

echo '# ours' >>/etc/railward/gateway/settings.example.json
dpkg --install "$packages"/railward-gateway_*.deb
grep -q '# ours' /etc/railward/gateway/settings.example.json

touch /var/lib/railward/locomotive/trip.sqlite /var/lib/railward/gateway/archive.sqlite /etc/railward/trackside/box.key
purge
[[ $(find /etc/railward /var/lib/railward -type f -printf '%f\n' | sort | xargs) == 'archive.sqlite box.key trip.sqlite' ]]
[[ ! -e /var/lib/railward/trackside && ! -e /usr/bin/railward ]]
[[ ! -L /etc/systemd/system/multi-user.target.wants/railward-gateway.service ]]
echo "The packages install, run and purge as they should."
