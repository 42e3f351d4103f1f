import { byId, create, onClick, part, setText } from "../../../common/web/dom";
import { Choice, Handle } from "./controls";
import { hint } from "./hint";
import { messageVersion, type Refusal, type Touch, type View } from "./messages";

const retryMs = 1000;

let socket = connect();
let shownTimeline = "";

function send(touch: Touch): void {
  if (socket.readyState === WebSocket.OPEN) {
    socket.send(JSON.stringify({ version: messageVersion, ...touch }));
  }
}

const power = new Handle("power", (share) => {
  send({ power: share });
});
const brake = new Handle("brake", (share) => {
  send({ brake: share });
});
const reverser = new Choice("reverser", (value) => {
  send({ reverser: value });
});
const aspect = new Choice("aspect", (value) => {
  send({ aspect: value });
});
onClick("acknowledge", () => {
  send({ acknowledge: true });
});
onClick("again", () => {
  send({ again: true });
  pause("Starting the programs afresh…");
});

function pause(reason: string): void {
  setText("hint", reason);
  setText("speed", "");
  setText("distance", "");
  for (const id of ["handles", "signalling", "again"]) {
    enable(id, false);
  }
}

function enable(id: string, enabled: boolean): void {
  part(id).toggleAttribute("disabled", !enabled);
}

function showTimeline(timeline: View["timeline"]): void {
  // Left alone while nothing is new, so that its text can be selected.
  const text = JSON.stringify(timeline);
  if (text !== shownTimeline) {
    shownTimeline = text;
    const rows = timeline.map((remark) =>
      create("li", "", create("span", "at", `${remark.at_s.toFixed(1)} s`), create("span", "", remark.text)),
    );
    part("timeline").replaceChildren(...rows.reverse());
  }
}

function show(view: View): void {
  const cab = byId("cab", HTMLIFrameElement);
  if (cab.src !== view.cab_url) {
    cab.src = view.cab_url;
  }
  setText("hint", hint(view));
  setText("speed", `${view.speed_kmh.toFixed(0)} km/h`);
  setText("signal", view.signal ? `Signal ${view.signal.name}` : "No signal ahead");
  setText("distance", view.signal ? `${view.signal.distance_m} m` : "");
  power.show(view.power);
  brake.show(view.brake);
  reverser.show(view.reverser);
  aspect.show(view.signal?.aspect);
  part("acknowledge").classList.toggle("wanted", view.epv_open && view.speed_kmh === 0);
  enable("handles", view.phase !== "run_in");
  enable("signalling", view.phase !== "run_in" && view.signal !== null);
  enable("again", true);
  showTimeline(view.timeline);
}

function connect(): WebSocket {
  const opened = new WebSocket(`ws://${location.host}/socket`);
  opened.onmessage = (event: MessageEvent<string>) => {
    const message = JSON.parse(event.data) as View | Refusal;
    if (message.type === "view") {
      show(message);
    } else {
      setText("hint", message.problem);
    }
  };
  opened.onclose = () => {
    pause("The demo has ended, or does not answer.");
    setTimeout(() => (socket = connect()), retryMs);
  };
  return opened;
}
