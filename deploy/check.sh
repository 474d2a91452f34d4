#!/usr/bin/env bash
# Checks the alert rules with promtool and the unit with systemd-analyze, each where that program is installed.
set -euo pipefail
cd "$(dirname "$0")"

if command -v promtool >/dev/null; then
  promtool check rules alerts.yml
  promtool test rules alerts.test.yml
else
  echo "The alert rules are not checked: promtool is not on the PATH."
fi

if command -v systemd-analyze >/dev/null; then
  # The unit's program need not be installed here, so the copy that is checked runs another.
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  sed 's|^ExecStart=[^ ]*|ExecStart=/bin/true|' swarmdeck.service >"$scratch/swarmdeck.service"

  # An unknown key is only warned of.
  findings=$(systemd-analyze verify "$scratch/swarmdeck.service" 2>&1) && [[ $findings != *swarmdeck.service* ]] || { echo "$findings"; exit 1; }
  echo "swarmdeck.service is sound."
else
  echo "The unit is not checked: systemd-analyze is not on the PATH."
fi
