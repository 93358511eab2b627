// The full page: index.html, and tideline.html.

import { compileFirst, deferRest } from "../app";
import { source } from "../assets";
import { precompile } from "../precompile";
import { Widget } from "../widget";
import { addressedScenario, addressedView, isLink, onNewLink } from "./address";

/** Long enough that saving the site for offline use does not compete with the first load. */
const SAVE_OFFLINE_AFTER_MS = 1500;

/** Once opened, a link is a saved run, which a reload should resume and not open again. */
function forgetLink(): void {
  const address = new URL(location.href);
  if (isLink(address.hash)) address.hash = "";
  address.searchParams.delete("lesson");
  if (address.href !== location.href) history.replaceState(null, "", address);
}

async function saveOffline(): Promise<void> {
  try {
    if (source.site) await navigator.serviceWorker.register(new URL("sw.js", source.site));
  } catch {
    // Plain HTTP, a sandbox or a private window has no service workers, and the page works without one.
  }
}

/** Such a visit opens the default job. */
function isPlainFirstVisit(): boolean {
  const hasBeenHere = self.origin !== "null" && navigator.serviceWorker?.controller;
  return !hasBeenHere && !isLink(location.hash) && !new URLSearchParams(location.search).has("lesson");
}

export function startFullPage(): void {
  if (isPlainFirstVisit()) deferRest();
  void precompile(compileFirst());
  const widget = new Widget(document.body, { target: document.body });
  const configure = async () => {
    return { ...addressedView(), embedded: false, storage: "page", scenario: null, open: await addressedScenario() };
  };
  const open = async () => {
    const goOn = () => {
      history.replaceState(null, "", location.pathname);
      void open();
    };
    if (await widget.start(configure, { "Continue to Tideline": goOn })) forgetLink();
  };
  onNewLink(() => void open());
  void open().then(() => setTimeout(() => void saveOffline(), SAVE_OFFLINE_AFTER_MS));
}
