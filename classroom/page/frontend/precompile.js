// Compile the Python files of a zip file: node precompile.js SOURCE.zip OUTPUT.zip
// The page then starts sooner. Only the page's own Python can write bytecode that it will read.
import { readFileSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import { loadPyodide } from "pyodide";

const PROGRAM = `
import py_compile, sys, zipfile
from pathlib import Path

# With what Python itself has imported, these are the standard modules that a run needs.
import argparse, ast, csv, ctypes, dataclasses, datetime, difflib, gzip, hashlib, html, json
import logging, pickle, platform, random, secrets, shlex, statistics, tempfile

def is_worth_compiling(name):
    """Bytecode is larger than source, so the rest of the standard library stays as it is."""
    module = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    return module in sys.modules or module.partition(".")[0] not in sys.stdlib_module_names

with zipfile.ZipFile("/source.zip") as source, zipfile.ZipFile("/output.zip", "w") as output:
    for name in sorted(source.namelist()):
        contents = source.read(name)
        if name.endswith(".py") and is_worth_compiling(name):
            Path("/module.py").write_bytes(contents)
            py_compile.compile(
                "/module.py",
                "/module.pyc",
                dfile=f"/lib/{name}",
                doraise=True,
                optimize=2,  # leaves out the docstrings, which makes the page smaller
                invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
            )
            name, contents = name + "c", Path("/module.pyc").read_bytes()
        output.writestr(zipfile.ZipInfo(name), contents)
`;

const [source, output] = argv.slice(2);
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } }); // so that each build is the same
pyodide.FS.writeFile("/source.zip", readFileSync(source));
pyodide.runPython(PROGRAM);
writeFileSync(output, pyodide.FS.readFile("/output.zip"));
