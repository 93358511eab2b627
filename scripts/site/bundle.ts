// Bundles www/src with esbuild, and gathers the assets that the bundles load.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { extname } from "node:path";
import * as esbuild from "esbuild";
import { packedScript } from "../../www/src/packed";

export const dev = process.argv.includes("--dev");
export const bound = {
  app: `target/bound/${dev ? "debug" : "page"}`,
  engine: `target/bound/${dev ? "debug" : "release"}`,
};

export interface Asset {
  /** Holds a hash of the bytes, so that it can be cached for ever. */
  file: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** By the name that `fetchAsset` takes. */
export type Assets = Map<string, Asset>;

/** Contents by path. */
export type Files = Map<string, Uint8Array | string>;

export function digest(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 10);
}

export function asset(name: string, bytes: Uint8Array): Asset {
  const extension = extname(name);
  return { file: `${name.slice(0, -extension.length)}-${digest(bytes)}${extension}`, bytes: new Uint8Array(bytes) };
}

function filesIn(folder: string, extension: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.endsWith(extension)).sort();
}

function replaceOnce(text: string, old: string, replacement: string): string {
  if (text.split(old).length !== 2) throw new Error(`A dependency changed: expected one "${old}" in it.`);
  return text.replace(old, () => replacement);
}

/** wasm-bindgen's glue holds one instance for good. Inside a function, it can make another after a trap. */
function glue(folder: string): string {
  const source = readFileSync(`${folder}/tideline.js`, "utf8");
  const guarded = replaceOnce(source, "wasm = instance.exports", "wasm = guard(instance.exports, __wbg_get_imports())");
  return `export default function (guard) { ${guarded}\nreturn wasm_bindgen; }`;
}

function stylesheet(): string {
  const files = ["www/host.css", ...filesIn("www/styles", ".css").map((name) => `www/styles/${name}`)];
  const css = files.map((file) => readFileSync(file, "utf8")).join("\n");
  return esbuild.transformSync(css, { loader: "css", minify: true }).code;
}

/** Supplies the modules that www/src/built.d.ts declares. */
function builtModules(modules: Record<string, () => string | Promise<string>>): esbuild.Plugin {
  return {
    name: "built",
    setup(build) {
      build.onResolve({ filter: /^built:/ }, ({ path }) => ({ path: path.slice("built:".length), namespace: "built" }));
      build.onLoad({ filter: /./, namespace: "built" }, async ({ path }) => ({ contents: await modules[path]?.() }));
    },
  };
}

/** Outside a shadow root CodeMirror adds a style tag, which a strict policy blocks. This makes it adopt a sheet. */
const adoptEditorStyles: esbuild.Plugin = {
  name: "adopt-editor-styles",
  setup(build) {
    build.onLoad({ filter: /style-mod\.js$/ }, ({ path }) => ({
      contents: replaceOnce(readFileSync(path, "utf8"), "!root.head && ", ""),
    }));
  },
};

const exportDefault = (value: unknown): string => `export default ${JSON.stringify(value)}`;

export async function bundle(
  assets: Assets,
  options: esbuild.BuildOptions,
  moreModules: Record<string, () => string | Promise<string>> = {},
) {
  const modules = {
    app: () => glue(bound.app),
    engine: () => glue(bound.engine),
    styles: () => exportDefault(stylesheet()),
    assets: () => exportDefault(Object.fromEntries([...assets].map(([name, { file }]) => [name, file]))),
    ...moreModules,
  };
  return esbuild.build({
    bundle: true,
    minify: !dev,
    target: "es2022",
    external: ["node:*"],
    logLevel: "warning",
    plugins: [builtModules(modules), adoptEditorStyles],
    ...options,
    write: false,
    metafile: true,
  });
}

/** Bundles one file of www/src/entries as a classic script. */
export async function classicScript(
  entry: string,
  assets: Assets,
  options: esbuild.BuildOptions = {},
): Promise<Uint8Array> {
  const { outputFiles } = await bundle(assets, { entryPoints: [`www/src/entries/${entry}.ts`], ...options });
  if (!outputFiles[0]) throw new Error(`esbuild wrote nothing for ${entry}`);
  return outputFiles[0].contents;
}

/** The given wasm, and all the other assets. */
export async function gatherAssets(wasm: Assets): Promise<Assets> {
  const assets = new Map(wasm);
  const add = (name: string, bytes: Uint8Array) => assets.set(name, asset(name, bytes));
  for (const name of filesIn("www/lessons", ".json")) {
    const compact = JSON.stringify(JSON.parse(readFileSync(`www/lessons/${name}`, "utf8")));
    add(`lesson-${name}`, Buffer.from(compact));
  }
  for (const worker of ["worker", "precompiler", "crash-checker"])
    add(`${worker}.js`, await classicScript(worker, assets));
  // The name lets the script read its own source, to export a copy of itself.
  const named = { banner: { js: "(function tidelineStandalone(){" }, footer: { js: "})()" } };
  add("standalone.js", await classicScript("standalone", assets, named));
  return assets;
}

/** Each asset that the standalone script and the npm package load, as a script, by its file's name. */
export async function packAssets(assets: Assets): Promise<Map<string, string>> {
  const scripts = new Map<string, string>();
  for (const [name, { file, bytes }] of assets) {
    if (name !== "standalone.js" && !scripts.has(file)) scripts.set(file, await packedScript(file, bytes));
  }
  return scripts;
}
