import type { AlarmEvent, AlarmRecord, Hold } from "../../src/alarms/types.js";
import type { Outbox, Storage } from "../../src/store/contract.js";

/** Storage that lasts as long as the test, for tests of what lies above the store. */
export function memoryStorage(): Storage {
  let seq = 0;
  const records = new Map<string, AlarmRecord>();
  const windows = new Map<string, Hold>();
  const queues = new Map<string, AlarmEvent[]>();
  const notes = new Map<string, unknown>();

  const outbox: Outbox = {
    peek: (destination, limit, afterSeq = 0) =>
      (queues.get(destination) ?? []).filter((event) => event.seq > afterSeq).slice(0, limit),
    add(destination, event) {
      const others = (queues.get(destination) ?? []).filter((queued) => queued.seq !== event.seq);
      queues.set(
        destination,
        [...others, event].sort((a, b) => a.seq - b.seq),
      );
    },
    done(destination, seqs) {
      queues.set(destination, queues.get(destination)?.filter((event) => !seqs.includes(event.seq)) ?? []);
    },
    depth: (destination) => queues.get(destination)?.length ?? 0,
  };
  return {
    outbox,
    journal: {
      nextSeq: () => ++seq,
      saved: () => structuredClone({ records: [...records.values()], maintenance: Object.fromEntries(windows) }),
      commit({ event, record, maintenance }, destinations) {
        if (record) records.set(`${record.transmitter}/${record.alarm}`, record);
        if (maintenance) windows.set(event.transmitter, maintenance);
        if (maintenance === null) windows.delete(event.transmitter);
        for (const destination of destinations) outbox.add(destination, event);
      },
      forget: (transmitter, alarm) => void records.delete(`${transmitter}/${alarm}`),
    },
    notes: {
      get: (key) => structuredClone(notes.get(key)),
      set: (key, value) => void notes.set(key, structuredClone(value)),
    },
  };
}
