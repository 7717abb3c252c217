#!/bin/sh
# Installs the service's user, folders and unit. It overwrites no config and no udev rule, so run it after upgrades too.
# With DESTDIR set, it only lays the files out under that folder.
set -eu
here=$(dirname "$(readlink -f "$0")")
root=${DESTDIR:-}

if [ -z "$root" ] && [ "$(id -u)" != 0 ]; then
  echo "This needs root. Run it with sudo." >&2
  exit 2
fi

install -d -m 755 "$root/etc/systemd/system" "$root/etc/sysusers.d" "$root/etc/udev/rules.d" "$root/etc/maskwatch"
install -d -m 700 "$root/etc/maskwatch/credentials"
install -m 644 "$here/maskwatch.service" "$root/etc/systemd/system/"
install -m 644 "$here/sysusers.conf" "$root/etc/sysusers.d/maskwatch.conf"
[ -e "$root/etc/udev/rules.d/70-maskwatch.rules" ] || install -m 644 "$here/70-maskwatch.rules" "$root/etc/udev/rules.d/"
[ -z "$root" ] || exit 0

systemd-sysusers /etc/sysusers.d/maskwatch.conf
systemctl daemon-reload
echo "Installed. Write /etc/maskwatch/site.yaml, and then: systemctl enable --now maskwatch"
