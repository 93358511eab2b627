// Runs a task on the engine-only wasm, on whichever thread this is.

import glue from "built:engine";
import type { Bytes } from "./bytes";
import { instantiate } from "./wasm";

export type Progress = (done: number, total: number) => void;

interface Input {
  add(piece: Bytes): void;
}

/** See src/api.rs. Each function takes JSON and gives JSON. */
export interface EngineModule {
  Input: new (expectedBytes: number) => Input;
  runScenario(scenario: Input): string;
  runJob(request: Input, progress: Progress): string;
}

export interface Task {
  entry: "runScenario" | "runJob";
  /** Of the input, in characters. */
  length: number;
  module: WebAssembly.Module;
}

/** Fills a buffer with the next piece of the input, and gives that part of it, which is empty at the end. */
export type Fill = (buffer: ArrayBuffer) => Bytes;

const PIECE_BYTES = 1 << 20;

/** Wasm memory never shrinks, so the instance that took an input this large is dropped. */
export const LARGE_INPUT = 4_000_000;

let instance: Promise<EngineModule> | undefined;

/** One buffer carries all the pieces, since touching new memory takes longer than encoding or copying does. */
export async function runTask(
  { entry, length, module }: Task,
  fill: (buffer: ArrayBuffer) => Bytes | Promise<Bytes>,
  progress: Progress,
): Promise<string> {
  const engine = await (instance ??= instantiate(glue, module, () => (instance = undefined)));
  if (length > LARGE_INPUT) instance = undefined;
  const input = new engine.Input(length);
  let piece = await fill(new ArrayBuffer(Math.min(PIECE_BYTES, 3 * length)));
  for (; piece.length > 0; piece = await fill(piece.buffer)) input.add(piece);
  return engine[entry](input, progress);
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
