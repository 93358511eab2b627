// Lays out the site in dist/ and the npm package in target/npm, from www/ and the wasm that scripts/build has made.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { chromiumOptions, findProgram } from "./browser";
import { type Assets, type Files, asset, bound, dev, gatherAssets, packAssets } from "./bundle";
import { instrument } from "./instrument";
import { npmPackage } from "./package";
import { withPrecompile } from "./precompile";
import { addPacked, layOutSite } from "./site";
import { dataEnd, split } from "./split";

const FIRST_LOAD_BUDGET = 600_000;
/** Without these the site still works, but its first load is the whole wasm. */
const canShrink = Boolean(chromiumOptions.executablePath && findProgram("xz"));

function xz(input: Uint8Array): Uint8Array {
  const settings = ["--check=crc32", "--lzma2=preset=9e,dict=2MiB,lc=4,pb=0"];
  return execFileSync("xz", settings, { input, maxBuffer: Infinity });
}

/** The modules as build/main.rs minified them. A short one saves little, and might be found inside other data. */
function embeddedPython(): Buffer[] {
  const folder = `${process.env.CARGO_TARGET_DIR ?? "target"}/wasm32-unknown-unknown/page/build`;
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".py"));
  return files.map((file) => readFileSync(`${folder}/${file}`)).filter((text) => text.length > 500);
}

async function wasmAssets(): Promise<Assets> {
  const [app, engine] = [bound.app, bound.engine].map((folder) => readFileSync(`${folder}/tideline_bg.wasm`)) as [
    Buffer,
    Buffer,
  ];
  const assets: Assets = new Map([["engine.wasm", asset(dev ? "app.wasm" : "engine.wasm", engine)]]);
  if (dev || !canShrink) return assets.set("app.wasm", asset("app.wasm", app));

  const { rehearse } = await import("./rehearse");
  const stage = await gatherAssets(new Map(assets).set("app.wasm", asset("app.wasm", instrument(app))));
  const use = await rehearse((await layOutSite(stage)).site, dataEnd(app));
  const { first, rest } = split(app, embeddedPython(), use);
  return assets
    .set("app.wasm", asset("app.xz", xz(withPrecompile(first, use))))
    .set("rest.wasm", asset("rest.wasm", rest));
}

function writeFolder(folder: string, files: Files): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, content] of files) {
    mkdirSync(dirname(`${folder}/${path}`), { recursive: true });
    writeFileSync(`${folder}/${path}`, content);
  }
}

function checkFirstLoad(paths: string[]): void {
  const sizes = paths.map((path) => [path, gzipSync(readFileSync(`dist/${path}`)).length] as const);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  for (const [path, size] of sizes) console.log(`${String(size).padStart(8)}  ${path}`);
  console.log(`${String(total).padStart(8)}  bytes gzipped in the first load, of ${FIRST_LOAD_BUDGET} allowed`);
  if (!canShrink) {
    console.warn("warning: the first load is only made small where Chromium (or CHROMIUM) and xz are installed.");
  } else if (total > FIRST_LOAD_BUDGET) {
    console.error(`error: the first load is ${total - FIRST_LOAD_BUDGET} bytes over budget.`);
    process.exitCode = 1;
  }
}

const assets = await gatherAssets(await wasmAssets());
const { site, firstLoad } = await layOutSite(assets);
const packed = await packAssets(assets);
addPacked(site, assets, packed);
writeFolder("dist", site);
writeFolder("target/npm", await npmPackage(assets, packed));
if (!dev) checkFirstLoad(firstLoad);
