#!/bin/sh
# Installs or upgrades gecmon as a systemd service. It never changes an existing config or store.
# Usage: deploy/install.sh [--root DIR]    With --root it fills DIR instead of /, and starts nothing.
set -eu
umask 022

root=
case "$#:${1-}" in
    0:) ;;
    2:--root) mkdir -p "$2" && root=$(cd "$2" && pwd) ;;
    *) echo "Usage: $0 [--root DIR]" >&2 && exit 2 ;;
esac
source=$(cd "$(dirname "$0")/.." && pwd)
venv=$root/opt/gecmon
# The system's own Python: the service cannot see one in a home folder.
python=${PYTHON:-/usr/bin/python3}

if [ -z "$root" ]; then
    [ "$(id -u)" = 0 ] || { echo "Run this as root, or give --root DIR." >&2 && exit 1; }
    "$python" -c 'import ensurepip' 2>/dev/null || { apt-get update && apt-get install -y python3-venv; }
fi
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { echo "gecmon needs Python 3.11 or later." >&2 && exit 1; }

echo "Installing gecmon into $venv"
"$python" -m venv "$venv"
"$venv/bin/pip" install --quiet --disable-pip-version-check "${source}[apprise]"

install -D -m 755 "$source/deploy/gecmon-admin" "$root/usr/local/bin/gecmon-admin"
ln -sfn ../../../opt/gecmon/bin/gecmon "$root/usr/local/bin/gecmon"
install -D -m 644 "$source/systemd/gecmon.service" "$root/etc/systemd/system/gecmon.service"
install -D -m 644 "$source/systemd/gecmon.sysusers" "$root/etc/sysusers.d/gecmon.conf"
install -d -m 750 "$root/etc/gecmon" "$root/etc/gecmon/credentials"
config=$root/etc/gecmon/config.toml
if [ ! -e "$config" ]; then
    (umask 027 && sed 's|^#data_dir = |data_dir = |' "$source/config.toml" >"$config")
fi

if [ -n "$root" ]; then
    echo "Installed under $root. Nothing was started."
    exit
fi
systemd-sysusers /etc/sysusers.d/gecmon.conf
chgrp -R gecmon /etc/gecmon
chmod g+s /etc/gecmon /etc/gecmon/credentials
gecmon-admin check-config
systemctl daemon-reload
systemctl enable gecmon
systemctl restart gecmon
echo "gecmon is running. Try: sudo gecmon-admin status"
