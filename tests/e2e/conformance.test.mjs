// Every scenario that was recorded on real Spark, through the wasm build's runScenario.

import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { test } from "node:test";
import { browserTest, inCheckout, recorded } from "./support.mjs";

/** Drops blank lines and sorts each table's rows, since Spark promises no order. */
function canonical(lines) {
  const groups = [];
  for (const line of lines) {
    if (line.startsWith("|") && groups.at(-1)?.[0].startsWith("|")) groups.at(-1).push(line);
    else groups.push([line]);
  }
  return groups.flatMap((group) => group.sort()).filter((line) => line.trim());
}

/** `ours` with only the keys that `spark` has. */
function narrowed(ours, spark) {
  if (Array.isArray(ours)) return ours.map((item, index) => narrowed(item, spark?.[index]));
  if (!ours || !spark || typeof spark !== "object") return ours ?? null;
  return Object.fromEntries(Object.keys(spark).map((key) => [key, narrowed(ours[key], spark[key])]));
}

function expectAgreement(ours, spark) {
  const unnamed = (name, index) => spark.errors[index] === "UNNAMED" && name !== "NOT_SIMULATED";
  const errors = ours.errors.map((name, index) => (unnamed(name, index) ? "UNNAMED" : name));
  assert.deepEqual(errors, spark.errors);
  assert.deepEqual(canonical(ours.console), canonical(spark.console));
  assert.deepEqual(narrowed(ours.progress, spark.progress), spark.progress);
}

browserTest("runScenario agrees with Spark on every recorded scenario", async ({ page, serve }) => {
  const { url } = await serve({ files: { "blank.html": '<!doctype html><link rel="icon" href="data:,">' } });
  await page.goto(`${url}blank.html`);
  const files = await readdir(inCheckout("tests/conformance/cases"), { recursive: true });
  const names = files.filter((file) => file.endsWith(".json")).map((file) => file.slice(0, -".json".length));
  assert.ok(names.length > 0);

  const run = async (json) => JSON.stringify(await (await import("./tideline.js")).runScenario(json));
  const differences = [];
  for (const name of names.sort()) {
    const { spark, ...scenario } = await recorded(name);
    try {
      expectAgreement(JSON.parse(await page.evaluate(run, JSON.stringify(scenario))), spark);
    } catch (failure) {
      differences.push(`${name}: ${failure.message.slice(0, 400)}`);
    }
  }
  assert.equal(differences.length, 0, `${differences.length} of ${names.length} differ:\n${differences.join("\n")}`);
});

test("dist/tideline.js runs a scenario in Node.js, and rejects one that is not valid", async () => {
  const { runScenario } = await import("../../dist/tideline.js");
  const { spark, ...scenario } = await recorded("core/running-total-update");
  await assert.rejects(runScenario({ ...scenario, steps: [{ do: "dance" }] }), /dance/);
  expectAgreement(await runScenario(scenario), spark);
});

test("a scenario of many pieces arrives whole, wherever a piece ends", async () => {
  const { runScenario } = await import("../../dist/tideline.js");
  const program = 'spark.read.text("in").selectExpr("length(value)", "octet_length(value)").show()';
  const steps = [{ do: "send", dir: "in", lines: ["aé€😀".repeat(400_000)] }, { do: "start" }];
  assert.match((await runScenario({ version: 1, program, steps })).console.join("\n"), /1600000\|\s*4000000\|/);
});
