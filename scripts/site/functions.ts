// The functions of a wasm module.

import { Reader, Section, type Sections, count, encode, readList } from "./wasm-format";

export interface Func {
  index: number;
  type: number;
  /** Each value's type is one byte. */
  parameters: Uint8Array;
  results: Uint8Array;
  body: Uint8Array;
}

export function readFunctions(sections: Sections): Func[] {
  const signatures = readList(sections, Section.Type, (reader) => {
    const [, parameters, results] = [reader.number(), reader.sized(), reader.sized()];
    return { parameters, results };
  });
  // wasm-bindgen's output imports only functions, and they come first among the indexes.
  const importCount = count(sections, Section.Import);
  const types = readList(sections, Section.Function, (reader) => reader.number());
  return readList(sections, Section.Code, (reader) => reader.sized()).map((body, at) => {
    const type = types[at] ?? NaN;
    const signature = signatures[type];
    if (!signature) throw new Error(`Function ${importCount + at} has no type.`);
    return { index: importCount + at, type, ...signature, body };
  });
}

/** A body that runs `code` before its own instructions. */
export function withPrologue(body: Uint8Array, code: Uint8Array): Uint8Array {
  const reader = new Reader(body);
  for (let numbers = 2 * reader.number(); numbers > 0; numbers--) reader.number();
  return encode(body.subarray(0, reader.at), code, body.subarray(reader.at));
}
