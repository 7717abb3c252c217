/** Secrets are kept beside the config, one file for each `${NAME}`. The systemd unit hands the service the same folder. */
import { dirname, join, resolve } from "node:path";

export const secretsFolder = (configFile: string): string => join(dirname(resolve(configFile)), "credentials");

export function withSecrets(configFile: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return { CREDENTIALS_DIRECTORY: secretsFolder(configFile), ...env };
}
