// The bounds on what we read, in one place.

/** A refusal lists this many problems at most. */
export const MAX_PROBLEMS = 200;
/** After decompression. V8 cannot hold a string of 512 MiB. */
export const MAX_INPUT_BYTES = 500 * 2 ** 20;
export const MAX_NESTING = 32;

// Beyond these sizes a double no longer resolves the tolerances of the market rules.
export const MAX_PRICE = 1e7;
export const MAX_QUANTITY_MW = 1e9;
export const MAX_MONEY_EUR = 1e12;
export const MAX_PTDF = 1000;
export const MIN_TICK = 1e-9;

export const MAX_SCHEDULED_STOP_MINUTES = 180;

/** A PTDF smaller than this is a residue, and counts as 0. */
export const LEAST_PTDF = 1e-9;
