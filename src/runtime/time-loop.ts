/**
 * Drives an integrator along the times origin + n h. A time between two of them is reached by a detour: the state is
 * put aside, one short step is taken from a copy, and the run later goes on from what was put aside. So output never
 * disturbs a run, and a scheme with history keeps its order, because the short step is its starter's.
 */

import { type AnyArray, type Integrator, planesOf } from "./definition.js";
import { InputError, NonFiniteError } from "./errors.js";
import type { SpectralBackend } from "./spectral-backend.js";

/** A time within this many roundings of a step's end is that end, so that 0.1 goes into 1 ten times. */
const ROUNDINGS = 8;

/** The whole steps from `origin` that fit before `end`, and whether they reach it. */
export function stepsUntil(
  origin: number,
  end: number,
  step: number,
): { readonly whole: number; readonly reaches: boolean } {
  const ratio = (end - origin) / step;
  const slack = (ROUNDINGS * Number.EPSILON * (Math.abs(end) + Math.abs(origin))) / Math.abs(step);
  const reaches = Math.abs(ratio - Math.round(ratio)) <= slack;
  return { whole: reaches ? Math.round(ratio) : Math.floor(ratio), reaches };
}

export class TimeLoop {
  // A field that starts as undefined makes V8 box every number stored in it, which would allocate at each step.
  time = 0;
  private origin = 0;
  /** Steps since the origin, and before it. */
  private taken = 0;
  private earlier = 0;
  /** Whether the integrator's `fields` are those at `time`. */
  private exposed = true;
  /** During a detour, the state and fields at the last whole step. */
  private parked: Float64Array[] | undefined;
  /** A step that fails leaves the state half written, so the run cannot go on. */
  private failure: { readonly cause: unknown } | undefined;

  constructor(
    private readonly integrator: Integrator,
    private readonly backend: SpectralBackend,
    private readonly fieldNames: readonly string[],
    public step: number,
  ) {
    this.time = backend.time;
    this.origin = backend.time;
    integrator.prepare(step);
  }

  get steps(): number {
    return this.earlier + this.taken + (this.parked ? 1 : 0);
  }

  advance(steps: number): void {
    if (!Number.isSafeInteger(steps) || steps < 0) {
      throw new InputError(`The number of steps must be a whole number, 0 or more, but is ${steps}.`);
    }
    if (steps > 0) this.march(this.taken + steps);
  }

  advanceTo(end: number): void {
    if (!Number.isFinite(end)) throw new InputError(`The time must be a finite number, but is ${end}.`);
    const fromHere = stepsUntil(this.time, end, this.step);
    if (fromHere.whole < 0) {
      throw new InputError(
        `The time is ${this.time}, so steps of ${this.step} cannot reach ${end}. To turn back, change the step's sign.`,
      );
    }
    const { whole, reaches } = stepsUntil(this.origin, end, this.step);
    if (!Number.isSafeInteger(whole))
      throw new InputError(`Reaching ${end} would take ${whole} steps. Take a larger step.`);
    if (fromHere.whole > 0 || !fromHere.reaches) {
      this.march(whole);
      if (!reaches) this.detour(end);
    }
    this.time = end;
  }

  /** Brings the integrator's `fields`, and the backend's clock, up to date. */
  expose(): void {
    if (this.failure) throw this.failure.cause;
    this.backend.time = this.time;
    if (this.exposed) return;
    this.integrator.store();
    this.requireFinite(this.integrator.fields);
    this.exposed = true;
  }

  /** Starts afresh from the fields as they are now, with no history. */
  restart(step: number): void {
    this.expose();
    if (this.parked || step !== this.step) this.guarded(() => this.integrator.prepare(step));
    this.earlier = this.steps;
    [this.origin, this.step, this.taken, this.parked] = [this.time, step, 0, undefined];
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (cause) {
      this.failure = { cause };
      throw cause;
    }
  }

  private planes(): Float64Array[] {
    return [...this.integrator.state, ...this.integrator.fields].flatMap(planesOf).map(({ values }) => values);
  }

  private resume(parked: readonly Float64Array[]): void {
    this.guarded(() => this.integrator.prepare(this.step));
    for (const [index, plane] of this.planes().entries()) plane.set(parked[index]);
    this.parked = undefined;
    this.time = this.origin + this.taken * this.step;
  }

  /** Takes no closure, so that a caller who steps one at a time allocates nothing. */
  private march(last: number): void {
    if (this.failure) throw this.failure.cause;
    if (this.parked) this.resume(this.parked);
    const { integrator, backend } = this;
    try {
      while (this.taken < last) {
        backend.time = this.origin + this.taken * this.step;
        if (this.taken === 0) integrator.load();
        this.exposed = false;
        integrator.step(this.taken++);
        this.time = this.origin + this.taken * this.step;
        this.requireFinite(integrator.state);
      }
    } catch (cause) {
      this.failure = { cause };
      throw cause;
    }
  }

  private detour(end: number): void {
    this.expose();
    this.parked = this.planes().map((plane) => plane.slice());
    this.guarded(() => {
      this.integrator.prepare(end - this.time);
      this.integrator.load();
      this.integrator.step(0);
      [this.time, this.exposed] = [end, false];
      this.expose();
    });
  }

  private requireFinite(arrays: readonly AnyArray[]): void {
    for (let field = 0; field < this.fieldNames.length; field++) {
      if (!this.backend.allFinite(arrays[field])) throw new NonFiniteError(this.time, this.fieldNames[field]);
    }
  }
}
