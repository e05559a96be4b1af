import { decode, languageOfName, languageOfText } from "@dtinv/frontend";
import { App } from "./app.js";
import { byId, h, notify, show } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { FIRST_VISIT, fromFragment, recall, store, toFragment, toSession } from "./session.js";
import "./style.css";

/** On a host that sets no headers, a service worker adds them; the page must then load once more. Says whether it will. */
async function isolate(): Promise<boolean> {
  const key = "dtinv.isolating";
  if (crossOriginIsolated || !navigator.serviceWorker || Date.now() - Number(sessionStorage.getItem(key)) < 5000)
    return false;
  await navigator.serviceWorker.register("isolate.js");
  await navigator.serviceWorker.ready;
  sessionStorage.setItem(key, `${Date.now()}`);
  location.reload();
  return true;
}

function start(): void {
  const app = new App(recall("session", toSession) ?? FIRST_VISIT);
  const openText = (name: string, source: string): void => {
    app.load({ ...app.session, name, source, language: languageOfName(name) ?? languageOfText(source), invariant: "" });
    void app.run();
  };
  const openFile = async (file: File | undefined): Promise<void> => {
    try {
      if (file) openText(file.name, decode(new Uint8Array(await file.arrayBuffer())).text);
    } catch (error) {
      notify(`${file?.name} was not opened: ${(error as Error).message}.`);
    }
  };
  const openLink = (): void => {
    try {
      if (location.hash) app.load(fromFragment(location.hash));
    } catch {
      notify("This link is damaged, or comes from a newer dtinv, so it was not opened.");
    }
    void app.run();
  };
  /** A list that acts as a menu: it does something with the choice, and shows its title again. */
  const menu = (id: string, act: (value: string) => void): void => {
    const select = byId<HTMLSelectElement>(id);
    select.addEventListener("change", () => {
      const { value } = select;
      select.value = "";
      act(value);
    });
  };
  const setTheme = (theme: unknown): void => {
    if (theme === "light" || theme === "dark") document.documentElement.dataset.theme = theme;
    app.explorer.plot.viewer.redraw();
  };

  show(
    byId("examples"),
    h("option", { value: "", hidden: true }, "Examples"),
    ...EXAMPLES.map(({ title }, value) => h("option", { value }, title)),
  );
  menu("examples", (value) => openText(EXAMPLES[Number(value)].name, EXAMPLES[Number(value)].source));
  menu("download", (format) => app.download(format));
  byId("run").addEventListener("click", () => app.run());
  byId("stop").addEventListener("click", () => app.stop());
  byId("own").addEventListener("submit", (event) => {
    event.preventDefault();
    void app.run("check");
  });
  const picker = byId<HTMLInputElement>("file");
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", async () => {
    await openFile(picker.files?.[0]);
    picker.value = "";
  });
  byId("share").addEventListener("click", async () => {
    history.replaceState(null, "", toFragment(app.session));
    const copied = await navigator.clipboard?.writeText(location.href).then(
      () => true,
      () => false,
    );
    notify(copied ? "The link is copied. It holds the program and the options." : "The link is in the address bar.");
  });
  byId("theme").addEventListener("click", () => {
    const dark =
      (document.documentElement.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches && "dark")) ===
      "dark";
    store("theme", dark ? "light" : "dark");
    setTheme(dark ? "light" : "dark");
  });
  addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && app.run());
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void openFile(event.dataTransfer.files[0]);
  });
  addEventListener("hashchange", openLink);
  recall("theme", setTheme);
  show(byId("result"), h("p", { class: "note" }, "The result will appear here. Everything runs in your browser."));
  openLink();
}

if (!(await isolate().catch(() => false))) start();
