// A restarted server knows nothing of this page until it has run it, and would drop the visitor's next change.

// One watcher outlives the component, which Streamlit mounts afresh whenever the connection changes.
const page = /** @type {any} */ (window);

/** @param {{setTriggerValue: (name: string, value: true) => void}} component */
export default function rerunOnReconnect({ setTriggerValue }) {
  page.mcvizRerun = () => setTriggerValue("reconnected", true);
  const app = document.querySelector("[data-test-connection-state]");
  if (!app || page.mcvizWatcher) return;
  page.mcvizWatcher = new MutationObserver(() => {
    if (app.getAttribute("data-test-connection-state") === "CONNECTED") page.mcvizRerun();
  });
  page.mcvizWatcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
