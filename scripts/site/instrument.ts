// Makes a wasm module note the order in which its functions are first called.

import { readFunctions, withPrologue } from "./functions";
import { NO_RESULT, Op, Section, encode, i32Const, list, readSections, sized, writeSections } from "./wasm-format";

/** A number for each function, at the far end of Rust's stack, which an ordinary run never reaches. */
export const RANKS_AT = 1024;
/** Function 0 is an import, so its place is free. */
const COUNTER_AT = RANKS_AT;

const load = (address: number) => encode(i32Const(address), [Op.Load, 2, 0]);
const store = (address: number, value: Uint8Array) => encode(i32Const(address), value, [Op.Store, 2, 0]);

/** The same module, in which a function's number at `RANKS_AT` becomes its rank, from 1, when it is first called. */
export function instrument(wasm: Uint8Array): Uint8Array {
  const sections = readSections(wasm);
  const count = store(COUNTER_AT, encode(load(COUNTER_AT), i32Const(1), [Op.Add]));
  const bodies = readFunctions(sections).map(({ index, body }) => {
    const rank = RANKS_AT + 4 * index;
    const note = encode(load(rank), [Op.IsZero, Op.If, NO_RESULT], count, store(rank, load(COUNTER_AT)), [Op.End]);
    return sized(withPrologue(body, note));
  });
  return writeSections(sections.set(Section.Code, list(bodies)));
}
