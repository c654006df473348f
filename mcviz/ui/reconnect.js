// Keeps a page usable while its server is away.
// A restarted server knows nothing of this page until it has run it, and would drop the visitor's next change.

// One watcher outlives the component, which Streamlit mounts afresh whenever the connection changes.
const page = /** @type {any} */ (window);

/** Streamlit's notice would cover a picture that still plays; app.css says the same beside the controls. */
function closeConnectionNotice() {
  const dialog = document.querySelector('[data-testid="stDialog"]');
  if (!dialog?.textContent?.includes("Connection error")) return;
  /** @type {HTMLElement | null} */ (dialog.querySelector('button[aria-label="Close"]'))?.click();
}

/** @param {{setTriggerValue: (name: string, value: true) => void}} component */
export default function rerunOnReconnect({ setTriggerValue }) {
  page.mcvizRerun = () => setTriggerValue("reconnected", true);
  const app = document.querySelector("[data-test-connection-state]");
  if (!app || page.mcvizWatcher) return;
  const notices = new MutationObserver(closeConnectionNotice);
  page.mcvizWatcher = new MutationObserver(() => {
    if (app.getAttribute("data-test-connection-state") !== "CONNECTED") return notices.observe(document.body, { childList: true, subtree: true });
    notices.disconnect();
    page.mcvizRerun();
  });
  page.mcvizWatcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
