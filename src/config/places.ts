/** Where a config is looked for, and where the systemd unit keeps its own and its record. */
export const LOCAL_CONFIG = "maskwatch.yaml";
export const SERVICE_CONFIG = "/etc/maskwatch/site.yaml";
export const SERVICE_DATA = "/var/lib/maskwatch";
