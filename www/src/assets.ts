// The files that load on demand: wasm, lessons and the worker. Each entry point says where they come from.

import files from "built:assets";
import { type Bytes, lowBytes } from "./bytes";

export interface AssetSource {
  /** The folder that holds `index.html`, when this code was loaded from a site. */
  site?: URL;
  fetch(file: string): Promise<Response>;
  /** Blocks until it has the file. */
  fetchNow?(file: string): Bytes;
  /** The standalone script, when that is what is running. */
  ownSource?: string;
}

export let source: AssetSource;

export function setAssetSource(chosen: AssetSource): void {
  source = chosen;
}

/** Fetches a URL, and throws a message that a person can act on. */
export async function fetchOk(url: URL): Promise<Response> {
  const response = await fetch(url).catch((cause: unknown) => {
    const advice = "Check the address and the connection; a file on another site needs CORS headers.";
    throw new Error(`${url.href} could not be fetched. ${advice}`, { cause });
  });
  if (!response.ok) throw new Error(`${url.href} could not be fetched: the server answered ${response.status}.`);
  return response;
}

function fetchBlocking(url: URL): Bytes {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A blocking request gives only text. In this encoding, each character's low byte is one of the file's.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`the server answered ${request.status}`);
  return lowBytes(request.responseText);
}

export function siteSource(site: URL): AssetSource {
  const urlOf = (file: string) => new URL(`assets/${file}`, site);
  return { site, fetch: (file) => fetchOk(urlOf(file)), fetchNow: (file) => fetchBlocking(urlOf(file)) };
}

export const hasAsset = (name: string) => name in files;

export function fileOf(name: string): string {
  const file = files[name];
  if (!file) throw new Error(`${name} is missing from this copy of Tideline.`);
  return file;
}

/** Where an asset is, if that is the page's own origin, as a worker's script must be. */
export function ownUrlOf(name: string): URL | undefined {
  if (source.site?.origin !== self.origin || self.origin === "null") return undefined;
  return new URL(`assets/${fileOf(name)}`, source.site);
}

export function fetchAsset(name: string): Promise<Response> {
  return source.fetch(fileOf(name));
}

export async function fetchLesson(id: string): Promise<string> {
  const name = `lesson-${id}.json`;
  if (hasAsset(name)) return (await fetchAsset(name)).text();
  const ids = Object.keys(files).flatMap((known) => /^lesson-(?!index\.)(.*)\.json$/.exec(known)?.[1] ?? []);
  throw new Error(`There is no lesson "${id}". The lessons are: ${ids.join(", ")}.`);
}

export function compileStream(wasm: ReadableStream | null): Promise<WebAssembly.Module> {
  // Many hosts serve wasm under another type, which streaming compilation would refuse.
  return WebAssembly.compileStreaming(new Response(wasm, { headers: { "content-type": "application/wasm" } }));
}

export async function compileAsset(name: string): Promise<WebAssembly.Module> {
  return compileStream((await fetchAsset(name)).body);
}
