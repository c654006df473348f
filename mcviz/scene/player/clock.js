// Time and position: the first steps play slowly in beats, then the pace rises so that any run ends on time.

/** @import {Moment} from "./types.js" */
import { prefersStillness } from "./dom.js";
import { clamp } from "./rows.js";

const RUN_SECONDS = 30;
const SLOW_SECONDS = 7;
const BEAT_SECONDS = 1.1;
// A beat's movement takes this share of it; the rest is for reading.
const MOVING_SHARE = 0.55;
// Past this many steps a second, beats would only flicker.
const FASTEST_BEATS = 2.5;
const NUDGE_SECONDS = 0.35;

class Pace {
  /**
   * @param {number} steps
   * @param {number} beats
   */
  constructor(steps, beats) {
    this.slowRate = 1 / Math.max(1.4, BEAT_SECONDS * beats);
    this.slowSteps = Math.min(steps, Math.max(2, Math.floor(SLOW_SECONDS * this.slowRate)));
    this.slowTime = this.slowSteps / this.slowRate;
    // After the slow steps the rate grows as exp(growth · t); bisect for the growth that ends on time.
    const span = RUN_SECONDS - this.slowTime;
    let low = 1e-6;
    let high = 2;
    for (let i = 0; i < 40; i++) {
      const growth = (low + high) / 2;
      if ((this.slowRate * Math.expm1(growth * span)) / growth < steps - this.slowSteps) low = growth;
      else high = growth;
    }
    this.growth = high;
    this.duration = this.timeAt(steps);
  }

  /** @param {number} position */
  timeAt(position) {
    if (position <= this.slowSteps) return position / this.slowRate;
    return this.slowTime + Math.log1p(((position - this.slowSteps) * this.growth) / this.slowRate) / this.growth;
  }

  /** @param {number} time */
  positionAt(time) {
    if (time <= this.slowTime) return time * this.slowRate;
    return this.slowSteps + (this.slowRate * Math.expm1(this.growth * (time - this.slowTime))) / this.growth;
  }

  /** @param {number} position */
  rateAt(position) {
    return this.slowRate + this.growth * Math.max(0, position - this.slowSteps);
  }
}

export class Clock {
  steps = 0;
  beats = 1;
  pace = new Pace(0, 1);
  speed = 1;
  playing = false;
  /** @type {Moment} */
  moment = { step: 0, beat: 0, lastBeat: 0, phase: 1 };
  /** In steps: step s plays while this goes from s − 1 to s. */
  #position = 0;

  /**
   * @param {number} steps
   * @param {number} beats
   */
  fit(steps, beats) {
    const same = beats === this.beats;
    this.steps = steps;
    this.beats = beats;
    this.pace = new Pace(steps, beats);
    if (!same || this.moment.step > steps) this.seek(this.moment.step);
  }

  /**
   * @param {number} step
   * @param {number} beat
   */
  seek(step, beat = this.beats - 1) {
    const lastBeat = this.beats - 1;
    const within = clamp(Math.round(step), 0, this.steps);
    this.moment = { step: within, beat: within ? clamp(beat, 0, lastBeat) : lastBeat, lastBeat, phase: 1 };
    this.#position = within ? within - 1 + (this.moment.beat + 1) / this.beats : 0;
  }

  play() {
    if (this.#position >= this.steps) this.seek(0);
    this.playing = true;
  }

  /** Stops with the current step complete, so that the picture and the count agree. */
  pause() {
    if (this.playing) this.seek(this.moment.step);
    this.playing = false;
  }

  /** @param {1 | -1} direction */
  step(direction) {
    const { step, beat, lastBeat } = this.moment;
    const finishing = direction > 0 && beat < lastBeat && !this.playing;
    this.#nudge(finishing ? step : step + direction, lastBeat, direction);
  }

  /** @param {1 | -1} direction */
  stepBeat(direction) {
    const index = (this.moment.step - 1) * this.beats + this.moment.beat + direction;
    if (index >= this.steps * this.beats) return;
    this.#nudge(Math.floor(index / this.beats) + 1, (index + this.beats) % this.beats, direction);
  }

  /** @param {number} beat */
  showBeat(beat) {
    this.#nudge(Math.max(1, this.moment.step), beat, 1);
  }

  /**
   * @param {number} step
   * @param {number} beat
   * @param {number} direction
   */
  #nudge(step, beat, direction) {
    this.playing = false;
    this.seek(step, beat);
    if (direction > 0 && step <= this.steps && !prefersStillness()) this.moment.phase = 0;
  }

  /** How far along the scrubber, from 0 to 1. It follows playing time, which gives the first steps room. */
  get progress() {
    return this.steps ? this.pace.timeAt(this.#position) / this.pace.duration : 0;
  }

  /** @param {number} progress */
  scrub(progress) {
    this.playing = false;
    this.seek(this.pace.positionAt(progress * this.pace.duration));
  }

  get moving() {
    return this.playing || this.moment.phase < 1;
  }

  /** @param {number} seconds */
  advance(seconds) {
    if (!this.playing) {
      this.moment = { ...this.moment, phase: Math.min(1, this.moment.phase + seconds / NUDGE_SECONDS) };
      return;
    }
    const position = this.pace.positionAt(this.pace.timeAt(this.#position) + seconds * this.speed);
    if (position >= this.steps) {
      this.playing = false;
      this.seek(this.steps);
      return;
    }
    this.#position = position;
    const lastBeat = this.beats - 1;
    const step = Math.floor(position) + 1;
    const inBeats = (position % 1) * this.beats;
    const phase = prefersStillness() ? 1 : Math.min(1, (inBeats % 1) / MOVING_SHARE);
    this.moment =
      this.pace.rateAt(position) * this.speed > FASTEST_BEATS
        ? { step, beat: lastBeat, lastBeat, phase: 1 }
        : { step, beat: Math.floor(inBeats), lastBeat, phase };
  }
}
