// Joins the rest of the page's wasm to its first part. scripts/site/split.ts makes the two.

/** The module name under which the rest imports from the first part. */
export const FIRST_PART = "first";
/** The table through which the parts call each other. */
export const LINK_TABLE = "link";

/** The export that calls every function of the first part, and runs none. */
export const PRECOMPILE = "precompile";

/** A table holds only wasm functions. This module exports its one import, "h"."f", which makes that one. */
const WRAPPER = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 2, 7, 1, 1, 104, 1, 102, 0, 0, 7, 5, 1, 1, 102, 0, 0];

/** `getRest` is called when the first part first calls into the rest, and must answer at once. */
export function joinOnDemand(
  first: WebAssembly.Exports,
  imports: WebAssembly.Imports,
  getRest: () => WebAssembly.Module,
): void {
  const table = first[LINK_TABLE];
  // A development build is whole.
  if (!(table instanceof WebAssembly.Table)) return;
  let rest: WebAssembly.Instance | undefined;
  const join = () => void (rest ??= new WebAssembly.Instance(getRest(), { ...imports, [FIRST_PART]: first }));
  const wrapper = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(WRAPPER)), { h: { f: join } });
  table.set(0, wrapper.exports.f);
}
