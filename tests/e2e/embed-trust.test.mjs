// Links from strangers, text that looks like markup, a run that never ends, and a failure of Tideline itself.

import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { deflateSync, inflateSync } from "node:zlib";
import { MARKUP, counted, expectCounted, expectNoMarkup, sendEvent, sendStep } from "./embed-support.mjs";
import { button, press, send, textBox } from "./page.mjs";
import {
  appReady,
  browserTest,
  downloaded,
  eventually,
  expectText,
  fragmentFor,
  inCheckout,
  openApp,
} from "./support.mjs";

browserTest("a version 1 link opens, and sharing it gives its scenario back", async ({ page, url }) => {
  const unpack = (link) => JSON.parse(inflateSync(Buffer.from(link.split("#v1.")[1], "base64url")));
  const fragment = (await readFile(inCheckout("tests/fixtures/link-v1.txt"), "utf8")).trim();
  await page.goto(url + fragment);
  await expectCounted(page, "zoë");
  await press(page, "Share");
  const shared = await eventually(async () => unpack(await textBox(page, "Link").inputValue()));
  for (const key of ["title", "program", "steps"]) assert.deepEqual(shared[key], unpack(fragment)[key]);
});

browserTest("a bad link shows its cause, and a way on", async ({ page, url }) => {
  const whole = fragmentFor(counted("zoe"));
  const huge = `#v1.${deflateSync(Buffer.alloc(200e6, " ")).toString("base64url")}`;
  for (const [fragment, cause] of [
    [whole.slice(0, -20), /cut off or damaged/],
    [whole.replace("v1", "v2"), /newer version/],
    [huge, /more than 16 MB/],
    [fragmentFor({ version: 1 }), /not a valid scenario.*program/],
  ]) {
    for (const path of ["embed.html", ""]) {
      await page.goto(url + path + fragment);
      await expectText(page.getByRole("alert"), cause);
    }
  }
  await press(page, "Continue to Tideline");
  await appReady(page);
});

browserTest("a lesson opens by name", async ({ page, url }) => {
  await page.goto(`${url}embed.html?lesson=late-rows`);
  await page.getByText("Which late rows count?").first().waitFor();
});

browserTest("events, column names, titles, lesson text and errors stay text", async ({ page, url }) => {
  const base = counted("zoe");
  const text = JSON.stringify(MARKUP);
  const program = base.program.map((line) => line.replace('alias("total")', `alias(${text})`));
  const steps = [...base.steps, sendStep(MARKUP), { do: "drain" }, { do: "exec", code: `raise ValueError(${text})` }];
  const lesson = { text: MARKUP, task: MARKUP, goals: [{ check: "events", atLeast: 9, label: MARKUP }] };
  await openApp(page, url, { ...base, title: MARKUP, program: [...program, `print(${text})`], steps, lesson });
  await expectCounted(page, "injected");
  await send(page, MARKUP);
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await expectNoMarkup(page);
  }

  const { bytes } = await downloaded(page, () => page.getByRole("button", { name: /SVG/ }).click());
  const tags = await page.evaluate((svg) => {
    return [...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((tag) => tag.localName);
  }, bytes.toString());
  assert.equal(tags[0], "svg");
  assert.deepEqual(
    tags.filter((tag) => /^(parsererror|script|img|injected)$/.test(tag)),
    [],
  );

  await page.goto(`${url}embed.html?theme=${encodeURIComponent(MARKUP)}`);
  await expectText(page.getByRole("alert"), /injected/);
  await expectNoMarkup(page);
});

browserTest("after a panic the page says so, offers the scenario, and can start again", async (test) => {
  const { page, url } = test;
  test.allowErrors(/bug in Tideline|panicked|refused by the test/);
  await openApp(page, url, counted("zoe"));
  // Yew panics when the browser will not make an element. The timeline needs one for a new event.
  await page.evaluate(() => {
    document.createElementNS = () => {
      delete document.createElementNS;
      throw new Error("refused by the test");
    };
  });
  await send(page, "yan 7 10:08");
  await expectText(page.getByRole("alert"), /no fault of your job[^]*bug in Tideline: panicked/);
  const { bytes } = await downloaded(page, () => button(page, "Download the scenario").click());
  assert.match(JSON.stringify(JSON.parse(bytes).steps), /zoe.*yan/);
  await press(page, "Start a new run");
  await sendEvent(page, "xia");
});

browserTest("a long run shows its progress, and cancelling ends its worker", async ({ page, serve }) => {
  const script = (await readdir(inCheckout("dist/assets"))).find((file) => /^worker-\w+\.js$/.test(file));
  const neverEnding = 'postMessage("started"); onmessage = () => { postMessage({ done: 1, total: 4 }); for (;;); };';
  const { url } = await serve({ files: { [`assets/${script}`]: neverEnding } });
  const large = { do: "send", dir: "in", lines: Array(160_000).fill("{}") };
  const started = page.waitForEvent("worker", (worker) => worker.url().endsWith(script));
  await page.goto(url + fragmentFor({ ...counted("zoe"), steps: [large, { do: "start" }] }));
  const worker = await started;
  await eventually(async () => assert.equal(await page.getByRole("progressbar").evaluate((bar) => bar.position), 0.25));
  await Promise.all([worker.waitForEvent("close"), press(page, "Cancel")]);
  await page.getByRole("progressbar").waitFor({ state: "detached" });
});
