// What a first visit downloads, and the rest of the wasm, which follows on demand.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { describe } from "node:test";
import { gzipSync } from "node:zlib";
import { START_SLOWLY } from "../../scripts/site/rehearse.ts";
import { counted, expectCounted, sendEvent } from "./embed-support.mjs";
import { browserTest, eventually, expectText, fragmentFor, inCheckout, openApp } from "./support.mjs";

const rest = readdirSync(inCheckout("dist/assets")).find((file) => /^rest-\w+\.wasm$/.test(file));
const withoutRest = async (serve) => (await serve({ files: { [`assets/${rest}`]: "cut off" } })).url;

/** A job that needs Python modules and Rust functions which the default job does not. */
function openSqlJob(page) {
  const unusual = ["import statistics", "assert statistics.mean([1, 3]) == 2", `spark.sql("SELECT md5('a')").show()`];
  const { program, ...scenario } = counted("zoe");
  const fragment = fragmentFor({ ...scenario, program: [...unusual, ...program] });
  return page.evaluate((fragment) => (location.hash = fragment), fragment);
}

describe("the first load", { skip: !rest && !process.env.CI && "this build is not split" }, () => {
  browserTest("is at most 600,000 bytes gzipped", async ({ page, url }) => {
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await openApp(page, url);
    await page.waitForLoadState("networkidle");
    let bytes = 0;
    for (const address of requests) bytes += gzipSync(await (await fetch(address)).arrayBuffer()).length;
    assert.ok(bytes > 0 && bytes <= 600_000, `${bytes} bytes: ${requests.join(" ")}`);
  });

  browserTest("is enough to send an event", async ({ page, serve }) => {
    await openApp(page, await withoutRest(serve));
    await sendEvent(page, "dee");
  });

  browserTest("is enough on a device so slow that it plays in slices", async ({ page, serve }) => {
    await page.addInitScript(START_SLOWLY);
    await openApp(page, await withoutRest(serve));
    await sendEvent(page, "dee");
  });

  browserTest("is compiled ahead by a worker, which then ends", async ({ page, url }) => {
    await page.addInitScript(() => {
      globalThis.Worker = class extends Worker {
        constructor(address) {
          super(address);
          this.addEventListener("message", ({ data }) => (globalThis.told = data));
        }
      };
    });
    await openApp(page, url);
    await page.waitForFunction(() => globalThis.told);
    assert.equal(await page.evaluate(() => globalThis.told), "compiled");
    await eventually(() => assert.deepEqual(page.workers(), []));
  });

  browserTest("fetches the rest at once when it is needed early", async ({ page, url }) => {
    await openApp(page, url);
    const [request] = await Promise.all([page.waitForRequest(`**/${rest}`), openSqlJob(page)]);
    assert.equal(request.resourceType(), "xhr");
    await expectCounted(page, "zoe");
  });

  browserTest("says so when the rest cannot be fetched", async ({ page, serve, allowErrors }) => {
    allowErrors(/could not be loaded/);
    await openApp(page, await withoutRest(serve));
    await openSqlJob(page);
    await expectText(page.getByRole("alert"), /could not be loaded\. Check the connection/);
  });
});
