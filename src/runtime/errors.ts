/** Bad input to a stepper: an option, a grid, data, or a formula that has no value on the grid. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A run whose solution overflowed or became NaN. */
export class NonFiniteError extends Error {
  override readonly name = "NonFiniteError";

  /** `time` is the end of the step in which `field` stopped being finite. */
  constructor(
    readonly time: number,
    readonly field: string,
  ) {
    super(
      `The field ${field} is not finite at t = ${Number(time.toPrecision(12))}. ` +
        "The solution may blow up, or the scheme is unstable here: try a smaller step.",
    );
  }
}
