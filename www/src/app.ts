// The page's wasm: one instance, shared by every widget in the document.

import glue from "built:app";
import { XzReadableStream } from "xz-decompress";
import { compileAsset, compileStream, fetchAsset, fileOf, hasAsset, source } from "./assets";
import type { AppModule } from "./bridge";
import { joinOnDemand } from "./rest";
import { messageOf, shared } from "./util";
import { Trap, instantiate } from "./wasm";

let rest: WebAssembly.Module | undefined;
let restIsDeferred = false;

export const compileFirst = shared(async () => {
  const { body } = await fetchAsset("app.wasm");
  return compileStream(body && fileOf("app.wasm").endsWith(".xz") ? new XzReadableStream(body) : body);
});

const compileRest = shared(async () => {
  if (hasAsset("rest.wasm")) rest ??= await compileAsset("rest.wasm");
});

/** The wasm cannot wait for a promise, so a call that comes before the rest has arrived blocks until it does. */
function restNow(): WebAssembly.Module {
  try {
    return (rest ??= new WebAssembly.Module(source.fetchNow?.(fileOf("rest.wasm")) ?? new Uint8Array()));
  } catch (cause) {
    throw new Trap(`A part of Tideline could not be loaded. Check the connection, then reload. (${messageOf(cause)})`);
  }
}

/** Lets the app start on its first part, which plays the default job. The rest loads at the first sign of use. */
export function deferRest(): void {
  if (!source.fetchNow) return;
  restIsDeferred = true;
  for (const type of ["pointermove", "pointerdown", "keydown", "dragenter"]) {
    // A failure matters only once the rest is needed, and is shown then.
    addEventListener(type, () => void compileRest().catch(() => undefined), { once: true, capture: true });
  }
}

export async function compileApp(): Promise<WebAssembly.Module> {
  return (await Promise.all([compileFirst(), restIsDeferred || compileRest()]))[0];
}

/** A build that is whole has no rest, and never asks for it. */
export async function compileParts(): Promise<Record<"first" | "rest", WebAssembly.Module>> {
  const [first] = await Promise.all([compileFirst(), compileRest()]);
  return { first, rest: rest ?? first };
}

/** Each is called when the instance traps. The next `loadApp` then makes another. */
export const trapListeners = new Set<(trap: Trap) => void>();

let instance: Promise<AppModule> | undefined;

/** Timers and listeners of a trapped instance still fire. The trap has been shown, so they need not be logged too. */
function silenceTraps(event: ErrorEvent | PromiseRejectionEvent): void {
  if (("reason" in event ? event.reason : event.error) instanceof Trap) event.preventDefault();
}

function onTrap(trap: Trap): void {
  instance = undefined;
  console.error(trap.message, trap.cause);
  addEventListener("error", silenceTraps);
  addEventListener("unhandledrejection", silenceTraps);
  for (const listener of trapListeners) listener(trap);
}

export async function loadApp(): Promise<AppModule> {
  const module = await compileApp();
  return (instance ??= instantiate(glue, module, onTrap, (first, imports) => joinOnDemand(first, imports, restNow)));
}
