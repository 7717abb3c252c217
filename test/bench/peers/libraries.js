// Loads the libraries that a site like the demo's needs, and waits.
const NAMES = "serialport modbus-serial mqtt prom-client pino zod yaml commander better-sqlite3 fastify";
for (const name of NAMES.split(" ")) await import(name);
console.log("loaded");
setTimeout(() => {}, 60_000);
