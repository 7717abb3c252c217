/** The `mqtt` package's client, with the broker at the other end. */
import { EventEmitter } from "node:events";
import { stage } from "./stage.js";

export const ReasonCodes = {};

class Client extends EventEmitter {
  connected = false;
  stream = { destroy: () => this.end() };
  #world = stage.world;
  #isClosed = false;

  constructor() {
    super();
    this.#soon(() => {
      this.connected = true;
      this.emit("connect", {});
    });
  }

  publish(topic, payload, options, done) {
    this.#soon(() => {
      this.#world.oracle.published(topic, payload);
      done?.();
    });
  }

  unsubscribe(filter, done) {
    this.#soon(() => done());
  }

  getLastMessageId() {}

  removeOutgoingMessage() {}

  publishAsync(topic, payload, options) {
    return new Promise((resolve) => this.publish(topic, payload, options, resolve));
  }

  end() {
    if (this.#isClosed) return;
    [this.#isClosed, this.connected] = [true, false];
    this.#world.after(0, () => this.emit("close"));
  }

  async endAsync() {
    this.end();
  }

  /** A broker in trouble closes the connection, or once connected may say nothing at all. */
  #soon(action) {
    this.#world.after(20, () => {
      const state = this.#world.truth.destination("broker").at(this.#world.nowS);
      if (this.#isClosed || (state === "silent" && this.connected)) return;
      if (state === "fine") action();
      else this.end();
    });
  }
}

export const connect = () => new Client();
