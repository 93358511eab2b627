// The contract between the JavaScript host and the Yew app. Scenarios cross it as JSON text.
//
// The host loads the wasm and the stylesheet (every file in www/styles, in name order), reads URLs and attributes,
// and shows a panic in place of the app. The app draws inside the element that it is given, which may be in a shadow
// root among others of its kind: it looks nothing up through `document`, listens to no keys on `window`, keeps no
// per-app state in a static, and sets no `style` attribute, which a Content-Security-Policy would block.

import type { View } from "./view";

/** What the page's wasm exports. */
export interface AppModule {
  /** Draws the app in the empty `element`. Throws the cause, as text, when a scenario in `config` is not valid. */
  mount(element: HTMLElement, config: Config, services: Services): Handle;
  /** The scenario in a URL's fragment. Throws the cause, as text, when the link is not valid. */
  unpackLink(fragment: string): string;
  harmlessCrashes(scenario: string, from: number): string;
}

export interface Config extends View {
  /** False for the full page, which has the header, the lesson list and the saved runs. */
  embedded: boolean;
  /** Names this app's own IndexedDB storage. With null it runs in memory. */
  storage: string | null;
  /** What opens when storage holds no run, and what Reset returns to. With null it is the default job. */
  scenario: string | null;
  /**
   * Opens at once as a new run, leaving stored runs as they are: a link, `?lesson=`, or an LMS's saved attempt.
   * The empty string asks for a new run of `scenario`.
   */
  open: string | null;
}

/** Each method but `destroy` is called only after `Services.ready`. */
export interface Handle {
  /** Opens a scenario as a new run, which Reset then returns to. Throws the cause, as text, when it is not valid. */
  load(scenario: string): void;
  /** As the Step button. */
  step(): void;
  /** As the Reset button. */
  reset(): void;
  /** The run on screen. */
  scenario(): string;
  /** Unmounts, stops timers and jobs, and lets go of storage. */
  destroy(): void;
}

/** Long work in a Web Worker. */
export interface Job {
  /** Rejects with the cause, or with "Cancelled." */
  result: Promise<string>;
  cancel(): void;
}

/** What the host does for the app. A promise rejects with an `Error` whose message can be shown as it is. */
export interface Services {
  /** The first run is on screen. Called once. */
  ready(): void;
  /**
   * The run is about to become `scenario`. Called before playing it, so that after a panic the host can offer the
   * scenario that caused it. For one of over a megabyte, the call may wait until the app is idle.
   */
  changed(scenario: string): void;
  /** A batch committed because the person acted or playback advanced. Not called for a replay. */
  batchEnded(query: string, batchId: number): void;
  /** The lesson's goal was checked. `score` is from 0 to 1. */
  exerciseChecked(passed: boolean, score: number, message: string): void;

  /** The text of `www/lessons/<id>.json`: a scenario with a `lesson` key, or the list for the id "index". */
  lesson(id: string): Promise<string>;
  /** Loads `editor.ts` and gives its exports. */
  loadEditor(): Promise<object>;
  /** Hands `request` to `JobTask` in `src/api.rs`, off the main thread. An optional job fails where it cannot be. */
  runJob(request: string, progress: (done: number, total: number) => void, isOptional: boolean): Job;
  /** Has a worker call `harmlessCrashes`. It fails where there can be none. */
  shareCrashCheck(scenario: string, from: number): Job;

  /** A link to the full page that holds the whole scenario. */
  shareLink(scenario: string): Promise<string>;
  /** HTML to paste into a course. Here and below, `view` is a `View` as JSON; a missing key takes its default. */
  embedSnippet(kind: "iframe" | "element", scenario: string, view: string): Promise<string>;
  /** Downloads one self-contained HTML file, or a SCORM 1.2 zip, named after the scenario's title. */
  downloadPage(kind: "html" | "scorm", scenario: string, view: string): Promise<void>;
  /** Downloads text as a file. The type follows from the name. */
  download(name: string, text: string): void;
  /** Downloads a zip. `files` is JSON: `[[path, text], ...]`. */
  downloadZip(name: string, files: string): Promise<void>;
  /** Asks for a file, with `accept` as in `<input type="file">`. Gives null when the person declines. */
  pickFile(accept: string): Promise<{ name: string; bytes: Uint8Array } | null>;
  copy(text: string): Promise<void>;

  /** Small settings, such as lesson progress, kept per `Config.storage`. Where that is blocked, they last until reload. */
  remember(key: string, value: string): void;
  recall(key: string): string | null;
}
