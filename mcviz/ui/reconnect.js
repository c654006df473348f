// A restarted server knows nothing of this page until it has run it, and would drop the visitor's next change.

/** @param {{setTriggerValue: (name: string, value: true) => void}} component */
export default function rerunOnReconnect({ setTriggerValue }) {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => {
    if (app?.getAttribute("data-test-connection-state") === "CONNECTED") setTriggerValue("reconnected", true);
  });
  if (app) watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  return () => watcher.disconnect();
}
