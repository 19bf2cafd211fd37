// Compile the page: node build.js SOURCE_FOLDER OUTPUT_FOLDER
// toolchain.py runs this, in a folder that has the libraries.
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { argv } from "node:process";
import { build } from "esbuild";

const [source, output] = argv.slice(2);
const libraries = resolve("node_modules");
const options = {
  bundle: true,
  minify: true,
  legalComments: "none", // licenses.txt has them all
  nodePaths: [libraries],
  outdir: output,
  metafile: true,
  logLevel: "error",
};

const page = await build({
  ...options,
  entryPoints: { page: join(source, "main.ts") },
  target: "es2022",
});
await build({
  ...options,
  entryPoints: { page: join(source, "style", "all.css") },
  target: "safari16",
});
await build({
  ...options,
  entryPoints: { worker: join(source, "python", "worker.ts") },
  format: "esm",
  external: ["node:*", "ws"], // Pyodide imports these only when it runs in Node
});
copyFileSync(join(libraries, "pyodide", "pyodide.asm.wasm"), join(output, "pyodide.asm.wasm"));

// Inside a script element, HTML would take these for the start of a comment or of a script.
const script = readFileSync(join(output, "page.js"), "utf8");
writeFileSync(join(output, "page.js"), script.replace(/<(?=!--|script)/gi, "\\x3C"));

const names = Object.keys(page.metafile.inputs).map(
  (path) => path.match(/node_modules\/((?:@[^/]+\/)?[^/]+)/)?.[1],
);
const ofPyodide = join(source, "python", "licenses"); // its package does not come with them
const texts = readdirSync(ofPyodide)
  .sort()
  .map((file) => readFileSync(join(ofPyodide, file), "utf8"));
for (const name of [...new Set(names)].filter(Boolean).sort()) {
  const file = readdirSync(join(libraries, name)).find((each) => /^licen[cs]e/i.test(each));
  texts.push(`${name}\n\n${readFileSync(join(libraries, name, file), "utf8")}`);
}
writeFileSync(join(output, "licenses.txt"), texts.join(`\n${"-".repeat(72)}\n\n`));
