// The keyboard.

/** @import {Player} from "./player.js" */

export const KEY_HELP = [
  ["Space", "Play or pause"],
  ["→, Page Down", "Step"],
  ["←, Page Up", "Step back"],
  ["Shift + →, Shift + ←", "One beat forward or back"],
  ["Home, End", "Restart; go to the end"],
  ["↑, ↓", "Faster, slower (with the player in focus)"],
  ["P", "Present; Esc leaves"],
  ["E", "Hide or show the exact answer"],
  ["T", "Next tab"],
  ["+, −, 0", "Zoom the figure in focus in, out, back"],
  ["W, A, S, D", "Move the figure in focus, or turn the cube"],
  ["?", "This list"],
];

const OWN_KEYS = "input:not([type=checkbox]), textarea, select, [contenteditable=true], [role=slider], [role=combobox], [role=listbox], [role=radio], [role=tab], [role=menu], [role=dialog]";
const PRESSABLE = "button, summary, a, input, [role=button]";

/** @param {HTMLElement} root */
function isInView(root) {
  const { top, bottom, height } = root.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) > Math.min(height, innerHeight) / 2;
}

/**
 * @param {KeyboardEvent} event
 * @param {Player} player
 * @returns {(() => void) | undefined}
 */
function actionFor(event, player) {
  const { actions, scrubber } = player.transport;
  const target = /** @type {Element} */ (event.target);
  const isInside = player.root.contains(target);
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return undefined;
  if (target !== scrubber && target.closest?.(OWN_KEYS)) return undefined;
  if (event.key === " " && target !== scrubber && target.closest?.(PRESSABLE)) return undefined;
  // Once the reader has scrolled down to the lesson, the keys scroll as on any page.
  if (!isInView(player.root)) return undefined;
  /** @type {Record<string, (() => void) | undefined>} */
  const byKey = {
    " ": actions.toggle,
    arrowright: event.shiftKey ? actions.nextBeat : actions.step,
    arrowleft: event.shiftKey ? actions.lastBeat : actions.back,
    pagedown: actions.step,
    pageup: actions.back,
    home: actions.restart,
    end: actions.end,
    arrowup: isInside ? actions.faster : undefined,
    arrowdown: isInside ? actions.slower : undefined,
    p: () => player.present(!player.presenting),
    escape: player.presenting && !player.tools.isOpen ? () => player.present(false) : undefined,
    e: () => player.toggleHidden("exact"),
    t: () => player.nextTab(),
    "?": () => player.tools.showKeys(),
  };
  return byKey[event.key?.toLowerCase()];
}

/**
 * @param {Player} player
 * @param {AbortSignal} signal
 */
export function listenToKeys(player, signal) {
  const onKey = (/** @type {KeyboardEvent} */ event) => {
    const action = actionFor(event, player);
    if (!action) return;
    event.preventDefault();
    action();
  };
  document.addEventListener("keydown", onKey, { signal });
  // After a click, Space should play rather than press that button again.
  player.root.addEventListener(
    "click",
    (event) => {
      const isTransport = event.composedPath().some((node) => node instanceof HTMLButtonElement && !node.closest(".mc-sheet"));
      if (event.detail && isTransport && !player.tools.isOpen) player.root.focus({ preventScroll: true });
    },
    { signal },
  );
}
