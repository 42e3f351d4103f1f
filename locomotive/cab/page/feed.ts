import { messageVersion, type Answer, type DriverInput, type Refusal, type View } from "./messages";

/** How long a view may be shown, counted from when the unit sent it. */
const lifetimeMs = 700;
const retryMs = 250;
const openingMs = 6000;
/** The most by which the unit's clock is taken to run slow against this one. */
const clockDrift = 0.001;

const unanswered: Refusal = { field: null, problem: "The unit did not answer. Try again." };

export interface Screen {
  show(view: View): void;
  blank(): void;
}

/** Keeps a screen showing fresh views, or nothing. */
export class Feed {
  private socket: WebSocket | null = null;
  private timer = 0;
  /** The quickest delivery on this socket, which is the best measure of how the two clocks differ. */
  private quickest: { sent: number; arrived: number } | null = null;
  private waiting: ((refusal: Refusal | null) => void)[] = [];

  constructor(private readonly screen: Screen) {}

  /** A browser holds new sockets back for seconds once many have failed, so first see if the unit answers. */
  connect(): void {
    fetch("/", { method: "HEAD", signal: AbortSignal.timeout(lifetimeMs) }).then(
      () => {
        this.openSocket();
      },
      () => {
        this.drop();
      },
    );
  }

  /** Resolves to null once the unit has taken the input. */
  ask(input: DriverInput): Promise<Refusal | null> {
    if (this.socket?.readyState !== WebSocket.OPEN) {
      return Promise.resolve(unanswered);
    }
    this.socket.send(JSON.stringify({ version: messageVersion, ...input }));
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private openSocket(): void {
    const socket = new WebSocket(`ws://${location.host}/socket`);
    socket.onmessage = (event: MessageEvent<string>) => {
      try {
        this.receive(JSON.parse(event.data) as View | Answer);
      } catch (error) {
        // A view that is half drawn is worse than none.
        this.drop();
        throw error;
      }
    };
    socket.onopen = () => {
      this.dropAfter(lifetimeMs);
    };
    socket.onclose = () => {
      this.drop();
    };
    this.socket = socket;
    this.dropAfter(openingMs);
  }

  private receive(message: View | Answer): void {
    if (message.version !== messageVersion) {
      // The unit has been upgraded, and serves the page that understands it.
      this.drop();
      location.reload();
    } else if (message.type === "answer") {
      this.waiting.shift()?.(message.refusal);
    } else {
      const remaining = lifetimeMs - this.delay(message.sent_ms);
      if (remaining > 0) {
        this.dropAfter(remaining);
        this.screen.show(message);
      } else {
        this.drop();
      }
    }
  }

  /** How much longer a view took to come than the quickest did. */
  private delay(sent: number): number {
    const arrived = performance.now();
    if (this.quickest) {
      const delay = (arrived - this.quickest.arrived) * (1 - clockDrift) - (sent - this.quickest.sent);
      if (delay > 0) {
        return delay;
      }
    }
    this.quickest = { sent, arrived };
    return 0;
  }

  private dropAfter(ms: number): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => {
      this.drop();
    }, ms);
  }

  /** Starts again with a new socket, since whatever is still on its way through this one is old. */
  private drop(): void {
    this.screen.blank();
    if (this.socket) {
      this.socket.onmessage = null;
      this.socket.onclose = null;
      this.socket.close();
    }
    this.socket = null;
    this.quickest = null;
    for (const resolve of this.waiting.splice(0)) {
      resolve(unanswered);
    }
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => {
      this.connect();
    }, retryMs);
  }
}
