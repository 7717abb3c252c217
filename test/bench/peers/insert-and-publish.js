// At each line from a socket: one synced insert, then one publish. Arguments: the address, the broker, the database.
import { connect } from "node:net";
import Sqlite from "better-sqlite3";
import { connectAsync } from "mqtt";

const [address, broker, path] = process.argv.slice(2);
const db = new Sqlite(path);
db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE events (seq INTEGER PRIMARY KEY, body)");
const insert = db.prepare("INSERT INTO events (body) VALUES (?)");
const client = await connectAsync(broker);
client.stream.setNoDelay();
const [host, port] = address.split(":");
connect(Number(port), host).on("data", (bytes) => {
  if (bytes.at(-1) !== 0x0a) return;
  const body = JSON.stringify({ time: new Date(), message: "x".repeat(400) });
  insert.run(body);
  client.publish("bare/events", body, { qos: 1 });
});
