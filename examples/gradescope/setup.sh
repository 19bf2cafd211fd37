#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder. See docs/assignments.md.
# The checks need Python 3.11 or later, and no other package.
set -euo pipefail
root="$(cd "${AUTOGRADER_ROOT:-/autograder}" && pwd)"

find_python() {
    for name in python3 python3.14 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys; assert sys.version_info >= (3, 11); print(sys.executable)' 2>/dev/null; then
            return 0
        fi
    done
    return 1
}

if [ ! -f "$root/source/contagion/contagion.py" ]; then
    echo "error: the zip needs the project in a folder named contagion, beside setup.sh" >&2
    exit 1
fi

# Ubuntu 22.04 comes with Python 3.10. Gradescope's own tools use that, so we leave it in place.
if ! python="$(find_python)"; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y python3.11
    python="$(find_python)"
fi
ln -sf "$python" "$root/python"

# If the checks cannot run here, the build fails now, before any student hands in.
cd "$root/source/contagion"
"$root/python" contagion.py --check

# So does a mistake in options.txt, or in the files that it names.
empty="$(mktemp -d)"
"$root/python" -m classroom.marking.gradescope "$empty" contagion.ini "$empty/results.json" \
    "$root/source/options.txt"
rm -r "$empty"
