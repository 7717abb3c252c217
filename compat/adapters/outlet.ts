import type { ChannelContext, Notifier } from "../../src/outputs/notify/contract.js";
import { HeardLedger } from "../../src/outputs/notify/heard.js";
import * as outlet from "../../src/outputs/notify/outlet.js";
import { Recipients } from "../../src/outputs/notify/recipients.js";

export class Outlet extends outlet.Outlet {
  constructor(name: string, notifier: Notifier, context: ChannelContext, services: outlet.OutletServices) {
    const recipients = new Recipients({ notify: {}, routes: [] }, { ...services, remind: () => undefined });
    super(name, notifier, context, services, { ledger: new HeardLedger(services.store.notes), recipients });
  }
}
