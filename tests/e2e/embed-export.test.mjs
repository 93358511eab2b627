// What the Embed dialog writes: snippets, one HTML file and a SCORM package. Each is opened as a learner would.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { restoreAttempt, saveAttempt } from "../../www/src/pages/attempt.ts";
import { KNOBS, PANES } from "../../www/src/view.ts";
import {
  MARKUP,
  counted,
  expectCounted,
  expectNoMarkup,
  heard,
  openCourse,
  scratchFolder,
  sendEvent,
  sendStep,
} from "./embed-support.mjs";
import { press, region, textBox } from "./page.mjs";
import { browserTest, downloaded, eventually, expectText, inCheckout, openApp } from "./support.mjs";

/** Passed by sending two more events. Every text in it tries to be markup. */
const exercise = {
  ...counted("zoe"),
  title: MARKUP,
  program: [`# ${MARKUP}`, ...counted("zoe").program],
  lesson: { task: MARKUP, goals: [2, 3].map((atLeast) => ({ check: "events", atLeast })) },
};

async function openDialog({ page, url }) {
  await openApp(page, url, exercise);
  await press(page, "Embed");
}

async function snippet(page, start) {
  return eventually(async () => {
    const text = await textBox(page, "Paste this into your page").inputValue();
    assert.ok(text.startsWith(start), text);
    return text;
  });
}

async function solve(scope) {
  await expectCounted(scope, "zoe");
  for (const user of ["yan", "xia"]) await sendEvent(scope, user);
  await expectNoMarkup(scope);
}

async function expectPassed(page) {
  await eventually(async () => {
    const { passed, score } = await heard(page, "tideline-result");
    assert.deepEqual({ passed, score }, { passed: true, score: 1 });
  });
}

browserTest("the iframe snippet keeps the author's choices, and reports the result", async (test) => {
  const { page } = test;
  await openDialog(test);
  const offered = await page
    .getByRole("checkbox")
    .evaluateAll((boxes) => boxes.map((box) => box.labels[0].innerText.trim()));
  assert.deepEqual(offered.slice(0, PANES.length + KNOBS.length), [...PANES, ...KNOBS]);
  await page.getByRole("checkbox", { name: "checkpoint", exact: true }).uncheck();
  await eventually(async () => assert.match(await snippet(page, "<iframe"), /panes=/));
  await openCourse(test, await snippet(page, "<iframe"));
  assert.equal(await page.locator("iframe").getAttribute("title"), MARKUP);
  await expectNoMarkup(page);
  await solve(page.frameLocator("iframe"));
  assert.equal(await region(page.frameLocator("iframe"), "Checkpoint").count(), 0);
  await expectPassed(page);
});

browserTest(
  "the element snippet reports the result",
  async (test) => {
    await openDialog(test);
    await test.page.getByLabel("Form").selectOption({ index: 1 });
    await openCourse(test, await snippet(test.page, "<script"));
    await solve(test.page);
    await expectPassed(test.page);
  },
  { site: { headers: { "access-control-allow-origin": "*" } } },
);

browserTest("one HTML file works from file:// with no server", async (test) => {
  const { page, site } = test;
  await openDialog(test);
  const { name, bytes } = await downloaded(page, () => press(page, "One HTML file"));
  assert.match(name, /^[\w-]+\.html$/);
  const file = `${await scratchFolder()}/${name}`;
  await writeFile(file, bytes);
  await page.goto("about:blank");
  await site.close();
  await page.goto(pathToFileURL(file).href);
  assert.equal(await page.title(), MARKUP);
  await solve(page);
});

/** Launches the package in a page whose `API` is scorm-again's, holding what an earlier launch left. */
async function launch(test, files, cmi) {
  const lms = `<script src="scorm12.js"></script>
    <script>
      API = new Scorm12API({ logLevel: "ERROR" });
      API.loadFromJSON(${JSON.stringify({ cmi })});
    </script>
    <iframe title="Exercise" width="1300" height="1400" src="package/index.html"></iframe>`;
  const runtime = await readFile(inCheckout("node_modules/scorm-again/dist/scorm12.js"));
  const served = Object.entries(files).map(([path, bytes]) => [`package/${path}`, bytes]);
  await openCourse(test, lms, { "scorm12.js": runtime, ...Object.fromEntries(served) });
  return test.page.frameLocator("iframe");
}

const recordOf = (page) => page.evaluate(() => JSON.parse(JSON.stringify(globalThis.API.cmi)));

function expectRecord(page, status, score) {
  return eventually(async () => {
    const { core } = await recordOf(page);
    assert.deepEqual([core.lesson_status, core.score.raw], [status, score]);
  });
}

browserTest("a SCORM package reports its score and completion, and resumes in another browser", async (test) => {
  const { page } = test;
  await openDialog(test);
  const files = unzipSync((await downloaded(page, () => press(page, "Export for an LMS"))).bytes);
  const manifest = await page.evaluate((xml) => {
    const parsed = new DOMParser().parseFromString(xml, "application/xml");
    const [title, version] = ["title", "schemaversion"].map((tag) => parsed.querySelector(tag)?.textContent);
    return { title, version, files: [...parsed.querySelectorAll("file")].map((file) => file.getAttribute("href")) };
  }, Buffer.from(files["imsmanifest.xml"]).toString());
  assert.deepEqual(manifest, { title: MARKUP, version: "1.2", files: Object.keys(files).slice(1) });

  const first = await launch(test, files, { core: { student_id: "7" } });
  await expectCounted(first, "zoe");
  await sendEvent(first, "yan");
  await expectRecord(page, "incomplete", "50");
  await page.locator("iframe").evaluate((frame) => (frame.src = "about:blank"));
  await page.waitForFunction(() => globalThis.API.isTerminated());
  const { core, suspend_data } = await recordOf(page);
  assert.equal(core.exit, "suspend");

  // Each launch has an origin of its own, and so none of the last one's storage.
  const { student_id, lesson_status, score } = core;
  const second = await launch(test, files, { core: { student_id, lesson_status, score }, suspend_data });
  await expectText(region(second, "Sink output"), /yan/);
  await sendEvent(second, "xia");
  await expectRecord(page, "passed", "100");
  await expectNoMarkup(second);
});

test("an attempt of any length is saved in 4,096 characters, as the steps that fit", () => {
  const text = JSON.stringify(exercise);
  for (const count of [0, 20, 2000]) {
    const added = Array.from({ length: count }, () => sendStep(randomBytes(4).toString("hex")));
    const run = { ...exercise, seed: 3, steps: [...exercise.steps, ...added] };
    const saved = saveAttempt(text, JSON.stringify(run));
    assert.ok(saved.length <= 4096);
    const { scenario, cut } = restoreAttempt(text, saved);
    const restored = JSON.parse(scenario);
    assert.equal(cut, count === 2000);
    assert.ok(restored.steps.length >= Math.min(run.steps.length, 200));
    assert.deepEqual(restored, { ...run, steps: run.steps.slice(0, restored.steps.length) });
    assert.equal(restoreAttempt(text, saved.slice(0, saved.length / 2)), null);
    assert.equal(restoreAttempt(JSON.stringify(counted("yan")), saved), null);
  }
});
