const LABELS = new Map([
  ["channel_power", "Sample power"],
  ["mask_margin_lower", "Mask margin, lower side"],
  ["mask_margin_upper", "Mask margin, upper side"],
]);
const INITIALS = /\b(ac|crc|dc|erp|evm|fcc|gps|mer|pa|rf|snr|tsid|ups|vct|vswr)\b/g;

/** A reading's name, or any other of that form, as a heading. */
export function labelOf(name: string): string {
  const words = name.replace(/[_-]/g, " ").replace(INITIALS, (word) => word.toUpperCase());
  return LABELS.get(name) ?? words.charAt(0).toUpperCase() + words.slice(1);
}
