// The words under the picture: read-outs, findings, beats and narration.

/** @import {Look, Moment, Scene} from "./types.js" */
import { button, element, setAttribute } from "./dom.js";
import { narrationAt, settledStep, write } from "./template.js";

export class Commentary {
  readouts = element("dl", { class: "mc-readouts" });
  findings = element("div", { class: "mc-findings", role: "status" });
  beats = element("div", { class: "mc-beats", role: "group", "aria-label": "Beats of a step" });
  narration = element("p", { class: "mc-narration", "data-testid": "mcviz-narration", "aria-atomic": "true" });
  story = element("div", { class: "mc-story" }, this.beats, this.narration);
  /** @type {[HTMLElement, string, Scene][]} */
  #figures = [];

  /**
   * @param {Scene} scene
   * @param {Look} look
   * @param {Scene | null} pinned
   * @param {(beat: number) => void} onBeat
   */
  set(scene, look, pinned, onBeat) {
    this.#figures = [];
    /** @type {(kind: string, template: string, source: Scene) => HTMLElement} */
    const figure = (kind, template, source) => {
      const node = element("dd", { class: kind });
      this.#figures.push([node, template, source]);
      return node;
    };
    const readouts = scene.readouts.map(({ label, template, exact, role, help }) => {
      const term = element("dt", help ? { tabindex: "0", "data-help": help, "aria-description": help } : {}, label);
      const isSecret = look.hidden.has("exact");
      const value = figure("mc-value", isSecret && role === "exact" ? "?" : template, scene);
      value.style.color = `var(--mc-${role})`;
      const box = element("div", { class: "mc-readout" }, term, value);
      if (exact) box.append(figure("mc-exact", `exact ${isSecret ? "?" : exact}`, scene));
      const before = pinned !== scene && pinned?.readouts.find((other) => other.label === label);
      if (pinned && before && !(isSecret && role === "exact")) box.append(figure("mc-pinned", `pinned ${before.template}`, pinned));
      return box;
    });
    this.readouts.replaceChildren(...readouts);

    const identity = JSON.stringify(scene.findings);
    if (this.findings.dataset.identity !== identity) {
      this.findings.dataset.identity = identity;
      this.findings.replaceChildren(
        ...scene.findings.map(({ code, headline, message }) =>
          element("p", { class: "mc-finding", "data-code": code }, element("strong", {}, `${headline}. `), element("span", {}, message)),
        ),
      );
    }
    this.beats.hidden = scene.beats.length < 2;
    this.beats.replaceChildren(...scene.beats.map((name, beat) => button(name, () => onBeat(beat))));
  }

  /**
   * @param {Scene} scene
   * @param {Look} look
   * @param {Moment} moment
   * @param {boolean} playing
   */
  paint(scene, look, moment, playing) {
    // A screen reader could not keep up with a playing run.
    setAttribute(this.narration, "aria-live", playing ? "off" : "polite");
    write(this.narration, narrationAt(scene, moment), scene, moment.step, look);
    for (const [node, template, source] of this.#figures) {
      write(node, template, source, Math.min(source.steps, settledStep(moment)), look);
    }
    [...this.beats.children].forEach((node, beat) => setAttribute(node, "aria-pressed", moment.step > 0 && beat === moment.beat));
  }
}
