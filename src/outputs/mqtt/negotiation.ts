/** What to ask of a broker at each attempt to connect. MQTT 5 comes first: under 3.1.1 a broker cannot refuse a message, and may acknowledge one that it throws away. */

export interface Terms {
  protocolVersion: 4 | 5;
  /** Of the will. */
  retain: boolean;
  qos: 0 | 1;
}

const BEST: Terms = { protocolVersion: 5, retain: true, qos: 1 };
/** The five refusals of 3.1.1, and MQTT 5's own word for it. */
const OLD_BROKER = [1, 2, 3, 4, 5, 132];
const [RETAIN_UNSUPPORTED, QOS_UNSUPPORTED] = [154, 155];
/** Silence, a closed connection, or a complaint about the packet: how some brokers meet a version that they lack. */
const PERHAPS_OLD_BROKER = [undefined, "ECONNRESET", "EPIPE", 128, 129, 130, 131];

export class Negotiation {
  terms = BEST;
  /** The broker has said that it lacks MQTT 5, or has taken 3.1.1 straight after failing it. */
  private knownOld = false;

  /** Takes the code of a failed attempt. Says whether there are other terms to try at once. */
  refused(code: string | number | undefined): boolean {
    const lesser = this.terms.protocolVersion === 5 ? this.lesserTerms(code) : undefined;
    this.terms = lesser ?? BEST;
    return lesser !== undefined;
  }

  /** Says whether to keep the connection. A broker that was only starting up must be offered MQTT 5 again. */
  accepted(): boolean {
    const isOld = this.terms.protocolVersion === 4;
    const keep = !isOld || this.knownOld;
    this.knownOld = isOld;
    this.terms = BEST;
    return keep;
  }

  private lesserTerms(code: string | number | undefined): Terms | undefined {
    const { terms } = this;
    if (code === RETAIN_UNSUPPORTED && terms.retain) return { ...terms, retain: false };
    if (code === QOS_UNSUPPORTED && terms.qos) return { ...terms, qos: 0 };
    if (OLD_BROKER.includes(Number(code))) this.knownOld = true;
    else if (!PERHAPS_OLD_BROKER.includes(code)) return undefined;
    return { ...terms, protocolVersion: 4 };
  }
}
