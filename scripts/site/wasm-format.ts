// Reads and writes as much of WebAssembly's binary format as the build needs.

export enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Table = 4,
  Memory = 5,
  Global = 6,
  Export = 7,
  Element = 9,
  Code = 10,
  Data = 11,
}

/** What an import or an export is. */
export enum Kind {
  Function,
  Table,
  Memory,
  Global,
}

export enum Op {
  Unreachable = 0,
  If = 4,
  End = 11,
  Return = 15,
  Call = 16,
  CallIndirect = 17,
  TailCall = 18,
  Drop = 26,
  LocalGet = 32,
  GlobalGet = 35,
  GlobalSet = 36,
  Load = 40,
  Store = 54,
  IsZero = 69,
  Add = 106,
}

/** The type of a block that leaves no value. */
export const NO_RESULT = 0x40;
/** The type of a function with no parameters and no results. */
export const EMPTY_TYPE = [0x60, 0, 0];

/** Each section's content by its id, in the order of the file. */
export type Sections = Map<Section, Uint8Array>;

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export class Reader {
  constructor(
    private readonly source: Uint8Array,
    public at = 0,
  ) {}

  get isDone(): boolean {
    return this.at >= this.source.length;
  }

  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.source[this.at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Bytes that follow their count. */
  sized(): Uint8Array {
    const length = this.number();
    return this.source.subarray(this.at, (this.at += length));
  }
}

/** The items of a section that is one list. */
export function readList<Item>(sections: Sections, id: Section, read: (reader: Reader) => Item): Item[] {
  const reader = new Reader(sections.get(id) ?? new Uint8Array());
  return Array.from({ length: reader.number() }, () => read(reader));
}

export const count = (sections: Sections, id: Section) => readList(sections, id, () => null).length;

/** Leaves out custom sections. */
export function readSections(wasm: Uint8Array): Sections {
  const sections = new Map<number, Uint8Array>();
  for (const reader = new Reader(wasm, HEADER.length); !reader.isDone;) sections.set(reader.number(), reader.sized());
  sections.delete(0);
  return sections;
}

type Part = number | number[] | Uint8Array;

function leb128(value: number, lastBelow: number): number[] {
  return value < lastBelow ? [value] : [(value & 127) | 128, ...leb128(value >> 7, lastBelow)];
}

/** Joins bytes. A lone number is written as an unsigned integer. */
export function encode(...parts: Part[]): Uint8Array {
  return Buffer.concat(parts.map((part) => Uint8Array.from(typeof part === "number" ? leb128(part, 128) : part)));
}

export const sized = (bytes: Uint8Array) => encode(bytes.length, bytes);
export const name = (text: string) => sized(Buffer.from(text));
export const list = (items: Uint8Array[]) => encode(items.length, Buffer.concat(items));
export const i32Const = (value: number) => encode([0x41], leb128(value, 64));

/** A section that is one list, with more items at its end. */
export function appended(sections: Sections, id: Section, items: Uint8Array[]): [Section, Uint8Array] {
  const section = sections.get(id) ?? encode(0);
  const reader = new Reader(section);
  return [id, encode(reader.number() + items.length, section.subarray(reader.at), ...items)];
}

export function writeSections(sections: Sections): Uint8Array {
  return encode(HEADER, ...[...sections].map(([id, content]) => encode(id, sized(content))));
}
