/** The parts from which a status is declared. Its types, the API's description and the fleet's reader all follow. */
import { z } from "zod";

export const text = z.string();
export const flag = z.boolean();
export const number = z.number();
/** Null where it is not known. */
export const figure = number.nullable();
/** A tally or a length of time, and never a measurement: a reader that cannot make it out may take it as zero. */
export const count = z.number().min(0);
export const time = z.iso.datetime();
/** YYYY-MM-DD, in the site's time zone. */
export const day = z.iso.date();
