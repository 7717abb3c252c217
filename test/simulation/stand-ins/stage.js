/** The world of the seed that is running. The daemon's modules are loaded once, and find each seed's through this. */
export const stage = { world: undefined };
