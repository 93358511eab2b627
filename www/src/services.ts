// The services that are the same wherever the app is shown. All but the smallest load on first use.

import { fetchLesson } from "./assets";
import type { Job, Services } from "./bridge";
import { copy, download, pickFile } from "./files";

export type Notifications = Pick<Services, "ready" | "changed" | "batchEnded" | "exerciseChecked">;

function startJob(run: (signal: AbortSignal) => Promise<string>): Job {
  const controller = new AbortController();
  const result = new Promise<string>((resolve, reject) => {
    controller.signal.addEventListener("abort", () => reject(new Error("Cancelled.")));
    run(controller.signal).then(resolve, reject);
  });
  return { result, cancel: () => controller.abort() };
}

function settings(storage: string | null): Pick<Services, "remember" | "recall"> {
  const unsaved = new Map<string, string>();
  return {
    remember(key, value) {
      try {
        if (storage === null) throw new Error("memory only");
        localStorage.setItem(`tideline/${storage}/${key}`, value);
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
    recall(key) {
      try {
        return unsaved.get(key) ?? (storage === null ? null : localStorage.getItem(`tideline/${storage}/${key}`));
      } catch {
        return null;
      }
    },
  };
}

const exporter = () => import("./export");

export function createServices(storage: string | null, notifications: Notifications): Services {
  return {
    ...notifications,
    ...settings(storage),
    lesson: fetchLesson,
    loadEditor: () => import("./editor"),
    runJob: (request, progress, isOptional) =>
      startJob(async (signal) => (await import("./jobs")).runJob(request, progress, signal, isOptional)),
    shareCrashCheck: (scenario, from) =>
      startJob(async (signal) => (await import("./crash-check")).harmlessCrashes(scenario, from, signal)),
    shareLink: async (scenario) => (await exporter()).shareLink(scenario),
    embedSnippet: async (kind, scenario, view) => (await exporter()).embedSnippet(kind, scenario, view),
    downloadPage: async (kind, scenario, view) => (await exporter()).downloadPage(kind, scenario, view),
    downloadZip: async (name, files) => (await exporter()).downloadZip(name, files),
    download,
    pickFile,
    copy,
  };
}
