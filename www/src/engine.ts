// Runs a task on the engine-only wasm, on whichever thread this is.

import glue from "built:engine";
import type { Bytes } from "./bytes";
import { instantiate } from "./wasm";

export type Progress = (done: number, total: number) => void;

/** See src/api.rs. Each takes JSON in pieces and gives JSON. */
export type EngineModule = Record<
  "ScenarioTask" | "JobTask",
  new (expectedBytes: number) => { add(piece: Bytes): void; run(progress: Progress): string }
>;

export interface Task {
  entry: keyof EngineModule;
  /** Of the input, in characters. */
  length: number;
  module: WebAssembly.Module;
}

/** Fills a buffer with the next piece of the input, and gives that part of it, which is empty at the end. */
export type Fill = (buffer: ArrayBuffer) => Bytes;

const PIECE_BYTES = 1 << 18;

/** Wasm memory never shrinks, so the instance that took an input this large is dropped. */
export const LARGE_INPUT = 4_000_000;

let instance: Promise<EngineModule> | undefined;

/** Two buffers carry all the pieces: the page fills one while the engine reads the other. */
export async function runTask(
  { entry, length, module }: Task,
  fill: (buffer: ArrayBuffer) => Bytes | Promise<Bytes>,
  progress: Progress,
): Promise<string> {
  const engine = await (instance ??= instantiate(glue, module, () => (instance = undefined)));
  if (length > LARGE_INPUT) instance = undefined;
  const task = new engine[entry](length);
  const newBuffer = () => new ArrayBuffer(Math.min(PIECE_BYTES, 3 * length));
  for (let [piece, spare] = [await fill(newBuffer()), newBuffer()]; piece.length > 0;) {
    const next = fill(spare);
    task.add(piece);
    [spare, piece] = [piece.buffer, await next];
  }
  return task.run(progress);
}

export function piecesOf(text: string): Fill {
  let sent = 0;
  return (buffer) => {
    // A slice that ends inside a surrogate pair fills the buffer before that.
    const slice = text.slice(sent, sent + buffer.byteLength + 1);
    const { read, written } = new TextEncoder().encodeInto(slice, new Uint8Array(buffer));
    sent += read;
    return new Uint8Array(buffer, 0, written);
  };
}
