// Splits a wasm module in two, so that a visitor need not wait for code that they may never run.
//
// Both parts keep every function's index, so no instruction is rewritten. In each part, a function that lives in the
// other is a stub that calls it through one added table. The first part owns the memory, tables and globals,
// which the rest imports, and holds all the data but some Python source. www/src/rest.ts joins the parts.

import { FIRST_PART, LINK_TABLE } from "../../www/src/rest";
import { type Func, readFunctions } from "./functions";
import type { Use } from "./rehearse";
import {
  EMPTY_TYPE,
  Kind,
  Op,
  Reader,
  Section,
  type Sections,
  appended,
  count,
  encode,
  i32Const,
  list,
  name,
  readList,
  readSections,
  sized,
  writeSections,
} from "./wasm-format";

const FUNCREF = 0x70;
const CALLS: number[] = [Op.Call, Op.TailCall];

/** Any byte that looks like a call counts as one, since a false match costs only a stub. */
function calledBy(functions: Func[]): number[] {
  const called: number[] = [];
  for (const { body } of functions) {
    body.forEach((byte, at) => {
      if (CALLS.includes(byte)) called.push(new Reader(body, at + 1).number());
    });
  }
  return called;
}

/** The functions that are exported or in a table. As above, any number in those tables counts. */
function calledFromOutside(sections: Sections): number[] {
  const called = readList(sections, Section.Export, (reader) => (reader.sized(), reader.number(), reader.number()));
  for (const reader = new Reader(sections.get(Section.Element) ?? encode()); !reader.isDone;) {
    called.push(reader.number());
  }
  return called;
}

interface State {
  kind: Kind;
  index: number;
  /** Its type, as an import states it. */
  type: Uint8Array;
}

/** The tables, memory and globals. Rust gives each global one constant as its value. */
function readState(sections: Sections): State[] {
  const anySize = (reader: Reader) => {
    for (let bounds = 1 + reader.number(); bounds > 0; bounds--) reader.number();
    return [0, 0];
  };
  const describe = (kind: Kind, id: Section, readType: (reader: Reader) => number[]) =>
    readList(sections, id, readType).map((type, index) => ({ kind, index, type: encode(type) }));
  return [
    ...describe(Kind.Table, Section.Table, (reader) => [reader.number(), ...anySize(reader)]),
    ...describe(Kind.Memory, Section.Memory, anySize),
    ...describe(Kind.Global, Section.Global, (reader) => Array.from({ length: 5 }, () => reader.number()).slice(0, 2)),
  ];
}

/** Each segment's bytes are a view of the section's. */
function readData(sections: Sections): { address: number; bytes: Buffer }[] {
  return readList(sections, Section.Data, (reader) => {
    const [, , address] = [reader.number(), reader.number(), reader.number(), reader.number()];
    const { buffer, byteOffset, length } = reader.sized();
    return { address, bytes: Buffer.from(buffer, byteOffset, length) };
  });
}

/** The stack comes first in memory, then the data, then the heap. */
export function dataEnd(wasm: Uint8Array): number {
  return Math.max(...readData(readSections(wasm)).map(({ address, bytes }) => address + bytes.length));
}

/** Blanks each of `texts` that was not used, and gives the data segments that put them back. */
function moveOutUnused(sections: Sections, texts: Buffer[], use: Use): Uint8Array[] {
  const moved: Uint8Array[] = [];
  for (const { address, bytes } of readData(sections)) {
    for (const text of texts) {
      const at = bytes.indexOf(text);
      if (at < 0 || use.pointsTo(address + at)) continue;
      bytes.fill(0, at, at + text.length);
      moved.push(encode([0], i32Const(address + at), [Op.End], sized(text)));
    }
  }
  return moved;
}

/** The added table. Slot 0 is the host's function that joins the rest; then come the functions that cross over. */
class Link {
  readonly table: number;
  readonly #hookType: number;
  readonly #functions: Func[];
  readonly #slots = new Map<Func, number>();

  constructor(
    whole: Sections,
    private readonly use: Use,
  ) {
    this.table = count(whole, Section.Table);
    this.#hookType = count(whole, Section.Type);
    this.#functions = readFunctions(whole);
    for (const isFirst of [true, false]) {
      const callers = [...calledBy(this.#functionsOf(!isFirst)), ...(isFirst ? [] : calledFromOutside(whole))];
      const called = new Set(callers);
      for (const func of this.#functionsOf(isFirst)) {
        if (called.has(func.index)) this.#slots.set(func, this.#slots.size + 1);
      }
    }
  }

  get size(): number {
    return this.#slots.size + 1;
  }

  /** The element segment that puts one part's functions in their slots. */
  elements(isFirst: boolean): Uint8Array {
    const own = [...this.#slots].filter(([{ index }]) => this.use.ran(index) === isFirst);
    return encode(
      [2],
      this.table,
      i32Const(own[0]?.[1] ?? 0),
      [Op.End, 0],
      list(own.map(([{ index }]) => encode(index))),
    );
  }

  code(isFirst: boolean): Uint8Array {
    const bodyOf = (func: Func) => (this.use.ran(func.index) === isFirst ? func.body : this.#stub(func, isFirst));
    return list(this.#functions.map((func) => sized(bodyOf(func))));
  }

  #functionsOf(isFirst: boolean): Func[] {
    return this.#functions.filter(({ index }) => this.use.ran(index) === isFirst);
  }

  #stub(func: Func, joinsTheRest: boolean): Uint8Array {
    const slot = this.#slots.get(func);
    if (slot === undefined) return encode([0, Op.Unreachable, Op.End]);
    const call = (slot: number, type: number) => encode(i32Const(slot), [Op.CallIndirect], type, this.table);
    const parameters = Array.from({ length: func.parameters.length }, (_, at) => encode([Op.LocalGet], at));
    return encode([0], joinsTheRest ? call(0, this.#hookType) : [], ...parameters, call(slot, func.type), [Op.End]);
  }
}

/** `texts` are the embedded sources that may load late, as src/lang/python/runtime/late.rs allows. */
export function split(wasm: Uint8Array, texts: Buffer[], use: Use): { first: Uint8Array; rest: Uint8Array } {
  const whole = readSections(Uint8Array.from(wasm));
  const lateData = moveOutUnused(whole, texts, use);
  const link = new Link(whole, use);
  const first: Sections = new Map([
    ...whole,
    appended(whole, Section.Type, [encode(EMPTY_TYPE)]),
    appended(whole, Section.Table, [encode([FUNCREF, 0], link.size)]),
    appended(whole, Section.Element, [link.elements(true)]),
    [Section.Code, link.code(true)],
  ]);

  const state = readState(first);
  const nameOf = ({ kind, index }: State) =>
    name(kind === Kind.Table && index === link.table ? LINK_TABLE : `${kind}.${index}`);
  const exports = state.map((item) => encode(nameOf(item), item.kind, item.index));
  const imports = state.map((item) => encode(name(FIRST_PART), nameOf(item), item.kind, item.type));
  first.set(...appended(whole, Section.Export, exports));

  const rest: Sections = new Map([
    appended(whole, Section.Type, []),
    appended(whole, Section.Import, imports),
    appended(whole, Section.Function, []),
    [Section.Element, list([link.elements(false)])],
    [Section.Code, link.code(false)],
    [Section.Data, list(lateData)],
  ]);
  return { first: writeSections(first), rest: writeSections(rest) };
}
