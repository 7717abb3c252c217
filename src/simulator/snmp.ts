/** An SNMP agent on loopback. `net-snmp` does the encoding and the logins; the answers are ours. */
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import snmp, { type Varbind } from "net-snmp";
import { userOf } from "../../drivers/snmp/client.js";
import type { SnmpOptions } from "../../drivers/snmp/options.js";

export interface SnmpSimulation {
  /** Asked at each request. A number goes as an INTEGER and text as an OCTET STRING. */
  values: () => Record<string, number | string | Omit<Varbind, "oid"> | undefined>;
  /** A meter's own keys: `community`, or `user` and its passwords. */
  login?: Partial<SnmpOptions>;
  /** A request for more is answered with tooBig. */
  maxOids?: number;
  port?: number;
}

interface Pdu {
  varbinds: Varbind[];
  errorStatus?: number;
  errorIndex?: number;
  getResponsePduForRequest(): Pdu;
}

interface Request {
  version: number;
  pdu: Pdu;
}

interface Agent {
  getAuthorizer(): { addCommunity(community: string): void; addUser(user: unknown): void };
  getRequest(socket: Socket, request: Request, from: RemoteInfo): void;
  sendResponse(socket: Socket, to: RemoteInfo, request: Request, response: Pdu): void;
}

/** The agent runs until its socket is closed. */
export async function serveSnmp({ values, login = {}, maxOids = Infinity, port = 0 }: SnmpSimulation): Promise<Socket> {
  const socket = createSocket("udp4");
  // The library reads port 0 as 161, so the socket is bound here.
  socket.bind(port, "127.0.0.1");
  await once(socket, "listening");
  const dgramModule = { createSocket: () => Object.assign(socket, { bind: () => socket }) };
  const agent = snmp.createAgent({ dgramModule }, () => undefined) as Agent;
  if (login.user) agent.getAuthorizer().addUser(userOf(login));
  else agent.getAuthorizer().addCommunity(login.community ?? "public");

  agent.getRequest = (_, request, from) => {
    const present = values();
    const asked = request.pdu.varbinds;
    const response = request.pdu.getResponsePduForRequest();
    const missing = asked.findIndex(({ oid }) => present[oid] === undefined);
    if (asked.length > maxOids) {
      Object.assign(response, { varbinds: asked, errorStatus: snmp.ErrorStatus.TooBig, errorIndex: 0 });
    } else if (request.version === snmp.Version1 && missing >= 0) {
      Object.assign(response, { varbinds: asked, errorStatus: snmp.ErrorStatus.NoSuchName, errorIndex: missing + 1 });
    } else {
      response.varbinds = asked.map(({ oid }) => {
        const value = present[oid] ?? { type: snmp.ObjectType.NoSuchObject, value: null };
        if (typeof value === "object") return { oid, ...value };
        return { oid, type: snmp.ObjectType[typeof value === "number" ? "Integer" : "OctetString"], value };
      });
    }
    agent.sendResponse(socket, from, request, response);
  };
  return socket;
}
