"""Download the NumPy wheel for Pyodide once, and cache the parts that a run needs."""

import hashlib
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from classroom.page import toolchain
from support.errors import InputError
from support.terminal import console

# The platform must be that of the Pyodide in frontend/package.json. This is the first version that
# NumPy has built for it.
_VERSION = "2.6.0rc1"
_SHA256 = "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"
_PLATFORM = ["--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14"]
_NOT_NEEDED = re.compile(
    r"/(tests|testing|fft|f2py|include|_examples|_pyinstaller)/|conftest|\.(pyi|pxd|a)$|dist-info/"
)


def folder() -> Path:
    """Return a folder with numpy.zip and licenses.txt. Raise InputError if the download fails."""
    digest = hashlib.sha256(f"{_SHA256} {_NOT_NEEDED.pattern}".encode()).hexdigest()
    return toolchain.cached(f"numpy-{digest[:16]}", _fill)


def _fill(target: Path) -> None:
    console.note("Downloading NumPy for the page. This is done once.")
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(_download(scratch)) as wheel:
        names = sorted(name for name in wheel.namelist() if not name.endswith("/"))
        with zipfile.ZipFile(target / "numpy.zip", "w") as archive:
            for name in names:
                if not _NOT_NEEDED.search(name):
                    archive.writestr(zipfile.ZipInfo(name), wheel.read(name))
        # This one file holds the licenses of all that NumPy bundles, too.
        license_text = wheel.read(f"numpy-{_VERSION}.dist-info/licenses/LICENSE.txt")
    (target / "licenses.txt").write_bytes(b"NumPy\n\n" + license_text)


def _download(scratch: str) -> Path:
    """Download NumPy's wheel with pip, which checks the hash and uses the user's proxy."""
    wanted = Path(scratch, "wanted.txt")
    wanted.write_text(f"numpy=={_VERSION} --hash=sha256:{_SHA256}\n", encoding="utf-8")
    command = [sys.executable, "-m", "pip", "download", "-r", str(wanted), "--dest", scratch]
    command += ["--no-deps", "--only-binary=:all:", "--retries=1", *_PLATFORM]
    command += ["--disable-pip-version-check"]
    process = subprocess.run(command, capture_output=True, check=False)
    if process.returncode:
        lines = process.stderr.decode(errors="replace").strip().splitlines() or ["no reason given"]
        raise InputError(f"pip could not download NumPy for the page: {lines[-1].strip()}")
    return next(Path(scratch).glob("*.whl"))
