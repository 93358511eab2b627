// The files of the static site.

import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { singleFile } from "../../www/src/export/markup";
import { type Asset, type Assets, type Files, bundle, classicScript, digest } from "./bundle";

function assetNamed(assets: Assets, name: string): Asset {
  const found = assets.get(name);
  if (!found) throw new Error(`There is no asset named ${name}.`);
  return found;
}

/** Adds the ES modules, and gives those that the page needs at once, its entry first. */
async function addModules(site: Files, assets: Assets): Promise<string[]> {
  const options = { format: "esm", splitting: true, outdir: "dist", chunkNames: "assets/[name]-[hash]" } as const;
  const entry = "www/src/entries/site.ts";
  const page = await bundle(assets, { ...options, entryPoints: [entry], entryNames: options.chunkNames });
  const api = await bundle(assets, { ...options, entryPoints: { tideline: "www/src/entries/module.ts" } });
  for (const file of [...page.outputFiles, ...api.outputFiles]) site.set(relative("dist", file.path), file.contents);

  const { outputs } = page.metafile;
  const needed = new Set(Object.keys(outputs).filter((path) => outputs[path]?.entryPoint === entry));
  for (const path of needed) {
    for (const used of outputs[path]?.imports ?? []) if (used.kind === "import-statement") needed.add(used.path);
  }
  return [...needed].map((path) => relative("dist", path));
}

/** `firstLoad` names the files that a first visit to the page fetches before it can be used. */
export async function layOutSite(assets: Assets): Promise<{ site: Files; firstLoad: string[] }> {
  const site: Files = new Map([...assets.values()].map(({ file, bytes }) => [`assets/${file}`, bytes]));
  site.set("index.html", readFileSync("index.html"));
  for (const name of ["embed.html", "icon.svg"]) site.set(name, readFileSync(`www/${name}`));

  const pathOf = (name: string) => `assets/${assetNamed(assets, name).file}`;
  const modules = await addModules(site, assets);
  const loads = { modules, wasm: pathOf("app.wasm"), standalone: pathOf("standalone.js") };
  site.set("tideline-sim.js", await classicScript("loader", assets, { define: { LOADS: JSON.stringify(loads) } }));

  const release = { id: digest([...site.values()].map(digest).join()), files: [...site.keys()] };
  site.set("sw.js", await classicScript("service-worker", assets, { define: { RELEASE: JSON.stringify(release) } }));
  return {
    site,
    firstLoad: ["index.html", "icon.svg", "tideline-sim.js", ...modules, pathOf("precompiler.js"), loads.wasm],
  };
}

/** Adds what runs where nothing can be fetched: each asset as a script, and the whole page as one file. */
export function addPacked(site: Files, assets: Assets, scripts: Map<string, string>): void {
  for (const [file, script] of scripts) site.set(`assets/${file}.packed.js`, script);
  const standalone = Buffer.from(assetNamed(assets, "standalone.js").bytes).toString();
  site.set("tideline.html", singleFile({ kind: "full", title: "Tideline" }, [...scripts.values(), standalone]));
}
