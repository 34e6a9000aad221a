#!/usr/bin/env bash
# Makes .venv and installs corefsys with its extras and test tools. Does nothing while the install is current.
set -euo pipefail
cd "$(dirname "$0")/.."

wanted=$(cat pyproject.toml constraints.txt | cksum)
[ "$(cat .venv/installed 2>/dev/null)" = "$wanted" ] && exit 0

python=${PYTHON:-python3}
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || {
  echo "corefsys needs Python 3.11 or later; set PYTHON to such an interpreter" >&2
  exit 1
}
echo "Installing into .venv; the first time takes a few minutes." >&2
[ -x .venv/bin/pip ] || "$python" -m venv .venv
.venv/bin/pip install --quiet --constraint constraints.txt --editable '.[dev]'
echo "$wanted" > .venv/installed
