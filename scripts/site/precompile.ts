// Lets a worker compile the page's wasm while the page starts.
//
// Chromium compiles a function only when it is first called, and shares the result among threads. So this adds an export
// that calls each function, after setting a global which makes each return at once. www/src/precompile.ts calls it.

import { PRECOMPILE } from "../../www/src/rest";
import { type Func, readFunctions, withPrologue } from "./functions";
import type { Use } from "./rehearse";
import {
  EMPTY_TYPE,
  Kind,
  NO_RESULT,
  Op,
  Section,
  type Sections,
  appended,
  count,
  encode,
  i32Const,
  list,
  name,
  readSections,
  sized,
  writeSections,
} from "./wasm-format";

const [I32, I64, F32, F64, EXTERNREF] = [0x7f, 0x7e, 0x7d, 0x7c, 0x6f];
const MUTABLE = 1;

/** The instruction that gives a zero of each type. */
const ZEROS = new Map([
  [I32, [0x41, 0]],
  [I64, [0x42, 0]],
  [F32, [0x43, 0, 0, 0, 0]],
  [F64, [0x44, 0, 0, 0, 0, 0, 0, 0, 0]],
  [EXTERNREF, [0xd0, EXTERNREF]],
]);

function zeros(types: Uint8Array): number[] {
  return [...types].flatMap((type) => {
    const zero = ZEROS.get(type);
    if (!zero) throw new Error(`There is no zero for the value type ${type}.`);
    return zero;
  });
}

/** The export calls the functions that the rehearsal did, in the order in which it needed them. */
export function withPrecompile(wasm: Uint8Array, use: Use): Uint8Array {
  const sections = readSections(wasm);
  const [functions, flag] = [readFunctions(sections), count(sections, Section.Global)];
  const guarded = ({ index, results, body }: Func) => {
    const guard = encode([Op.GlobalGet], flag, [Op.If, NO_RESULT], zeros(results), [Op.Return, Op.End]);
    return use.ran(index) ? withPrologue(body, guard) : body;
  };
  const calls = functions
    .filter(({ index }) => use.ran(index))
    .sort((a, b) => use.rank(a.index) - use.rank(b.index))
    .map(({ index, parameters, results }) =>
      encode(
        zeros(parameters),
        [Op.Call],
        index,
        results.map(() => Op.Drop),
      ),
    );
  const callAll = encode([0], i32Const(1), [Op.GlobalSet], flag, Buffer.concat(calls), [Op.End]);
  const ownIndex = count(sections, Section.Import) + functions.length;
  const changed: Sections = new Map([
    ...sections,
    appended(sections, Section.Type, [encode(EMPTY_TYPE)]),
    appended(sections, Section.Function, [encode(count(sections, Section.Type))]),
    appended(sections, Section.Global, [encode([I32, MUTABLE], i32Const(0), [Op.End])]),
    appended(sections, Section.Export, [encode(name(PRECOMPILE), Kind.Function, ownIndex)]),
    [Section.Code, list([...functions.map(guarded), callAll].map(sized))],
  ]);
  return writeSections(changed);
}
