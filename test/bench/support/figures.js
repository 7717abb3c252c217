export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
export const median = (values) => quantile(values, 0.5);
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** One of a row's targets. A figure that could not be had is NaN, and misses. */
export const atMost = (what, value, limit) => ({ what, value, limit, holds: value <= limit });
