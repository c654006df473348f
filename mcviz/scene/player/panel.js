// What every panel has: a title, a body and small print. A table needs little more.

/** @import {Look, Moment, Panel, Scene, Table} from "./types.js" */
import { element } from "./dom.js";
import { settledStep, write } from "./template.js";

/** @typedef {{scene: Scene, look: Look, key: string, pinned: Scene | null}} Setting */

/** @template {Panel} P */
export class PanelView {
  title = element("h2", { class: "mc-panel-title" });
  tools = element("div", { class: "mc-panel-tools" });
  body = element("div", { class: "mc-panel-body" });
  note = element("p", { class: "mc-panel-note" });
  root = element("div", { class: "mc-panel" }, element("div", { class: "mc-panel-head" }, this.title, this.tools), this.body, this.note);
  /** @type {Moment} */
  moment = { step: 0, beat: 0, lastBeat: 0, phase: 1 };

  /**
   * @param {P} panel
   * @param {Setting} setting
   */
  constructor(panel, setting) {
    this.panel = panel;
    this.setting = setting;
  }

  /**
   * Takes on a new scene or look. All panels do so before any is measured, as their words decide their sizes.
   * @param {P} panel
   * @param {Setting} setting
   */
  adopt(panel, setting) {
    this.panel = panel;
    this.setting = setting;
    this.note.hidden = !panel.note;
    this.writeWords();
  }

  /** Fits the picture to the room that it has. */
  async arrange() {}

  /** @param {Moment} moment */
  paint(moment) {
    this.moment = moment;
    this.writeWords();
  }

  writeWords() {
    const { scene, look } = this.setting;
    write(this.title, this.panel.title, scene, settledStep(this.moment), look);
    write(this.note, this.panel.note, scene, settledStep(this.moment), look);
  }

  /** @returns {number[] | null} The zoom or camera, if it has been moved. */
  get viewpoint() {
    return null;
  }

  /** @param {number[] | null} _viewpoint */
  set viewpoint(_viewpoint) {}

  dispose() {
    this.root.remove();
  }
}

/** @extends {PanelView<Table>} */
export class TableView extends PanelView {
  /** @type {[HTMLElement, string][]} */
  cells = [];

  /**
   * @param {Table} panel
   * @param {Setting} setting
   */
  adopt(panel, setting) {
    this.cells = [];
    const secret = setting.look.hidden.has("exact") ? panel.exact_columns : [];
    /** @type {(tag: "th" | "td", template: string) => HTMLElement} */
    const cell = (tag, template) => {
      const node = element(template ? tag : "td");
      this.cells.push([node, template]);
      return node;
    };
    const head = element("thead", {}, element("tr", {}, ...panel.header.map((text) => cell("th", text))));
    const rows = panel.rows.map((row) => element("tr", {}, ...row.map((text, i) => cell("td", secret.includes(i) ? "?" : text))));
    this.body.replaceChildren(element("table", {}, ...(panel.header.length ? [head] : []), element("tbody", {}, ...rows)));
    this.root.classList.add("mc-table");
    this.body.tabIndex = 0;
    super.adopt(panel, setting);
  }

  /** Shrinks the type, within reason, before resorting to a scroll bar. */
  async arrange() {
    for (const size of [1, 0.93, 0.86, 0.8, 0.74]) {
      this.body.style.fontSize = `${size}em`;
      if (this.body.scrollHeight <= this.body.clientHeight + 1 && this.body.scrollWidth <= this.body.clientWidth + 1) break;
    }
  }

  writeWords() {
    super.writeWords();
    for (const [node, template] of this.cells) write(node, template, this.setting.scene, settledStep(this.moment), this.setting.look);
  }
}
