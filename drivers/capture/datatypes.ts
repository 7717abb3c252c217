/** How samples are stored, by SigMF's names, and the extensions that say so. */
const WIDE = ["cf32", "cf64", "ci16", "ci32", "cu16", "cu32"] as const;
export const DATATYPES = ["ci8", "cu8", ...WIDE.flatMap((type) => [`${type}_le`, `${type}_be`] as const)] as const;
export type Datatype = (typeof DATATYPES)[number];

export const DATATYPE_HINT = "a datatype such as ci8, cu8, ci16_le or cf32_le";

/** Also by the names of SoapySDR (CS16), UHD (sc16, fc32) and GNU Radio (cfile), which are little-endian. */
export function parseDatatype(text: string): Datatype | undefined {
  const name = text
    .trim()
    .toLowerCase()
    .replace(/^(cs|sc)(?=\d)/, "ci")
    .replace(/^fc(?=\d)/, "cf")
    .replace(/^(cfile|complex64)$/, "cf32")
    .replace(/(?<=8)_[lb]e$/, "");
  return DATATYPES.find((type) => type === name || type === `${name}_le`);
}

export const extensionOf = (name: string): string => /\.([^./\\]+)$/.exec(name)?.[1]?.toLowerCase() ?? "";

export const metaNameOf = (name: string): string => name.replace(/\.[^./\\]*$|$/, ".sigmf-meta");

/** Of one value of I or Q. */
export const bytesOf = (datatype: Datatype): number => parseInt(datatype.slice(2)) / 8;

export function isCaptureName(name: string): boolean {
  const extension = extensionOf(name);
  return /^(sigmf(-meta|-data)?|wav|rf64|iq|raw|bin)$/.test(extension) || parseDatatype(extension) !== undefined;
}
