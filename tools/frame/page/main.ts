import { byId, create, part, setText } from "../../../common/web/dom";
import { messageVersion, type Answer, type Lever, type Motor, type Route, type View } from "./messages";

const retryMs = 1000;
const buttons = new Map<number, HTMLButtonElement>();

let socket = connect();
let shown = "";
let clearRoute: string | null = null;

function newButton({ lever, name, kind }: Lever): HTMLButtonElement {
  const button = create(
    "button",
    `lever ${kind}`,
    create("span", "lamps", create("span", "lamp red"), create("span", "lamp green")),
    create("span", "slot", create("span", "arm", create("span", "plate", String(lever)))),
    create("span", "label", name),
    create("span", "position"),
  );
  button.id = `lever-${lever}`;
  button.disabled = kind === "spare";
  button.classList.toggle("distant", /distant/i.test(name));
  button.addEventListener("click", () => {
    const position = button.ariaPressed === "true" ? "normal" : "reversed";
    if (socket.readyState === WebSocket.OPEN) {
      socket.send(JSON.stringify({ version: messageVersion, lever, position }));
    }
  });
  buttons.set(lever, button);
  part("levers").append(button);
  return button;
}

function showLever(lever: Lever): void {
  const button = buttons.get(lever.lever) ?? newButton(lever);
  button.ariaPressed = String(lever.position === "reversed");
  button.querySelector(".position")?.replaceChildren(lever.position);
}

function routeItem({ name, steps }: Route): HTMLElement {
  const chips = steps.map(({ setting, holds }) => create("span", holds ? "step done" : "step", setting));
  return create("li", "", create("span", "", name), create("span", "steps", ...chips));
}

function motorItem({ lever, lies, pulses }: Motor, levers: Lever[]): HTMLElement {
  const wanted = levers.find((other) => other.lever === lever)?.position;
  const state = lies === wanted ? `lies ${lies}` : "waits for its pulse";
  const count = `${pulses} ${pulses === 1 ? "pulse" : "pulses"}`;
  return create("li", "", create("span", "", `Lever ${lever}: ${state}`), create("span", "note", count));
}

function buzz(): void {
  const audio = new AudioContext();
  const tone = new OscillatorNode(audio, { type: "square", frequency: 440 });
  tone.connect(new GainNode(audio, { gain: 0.05 })).connect(audio.destination);
  tone.onended = () => void audio.close();
  tone.start();
  tone.stop(audio.currentTime + 0.4);
}

function show(view: View): void {
  setText("name", view.name);
  view.levers.forEach(showLever);
  part("routes").replaceChildren(...view.routes.map(routeItem));
  part("motors").replaceChildren(...view.motors.map((motor) => motorItem(motor, view.levers)));
  const wiring = view.has_module ? "Each gets 50 ms over Modbus, then 2 s of rest." : "No I/O module is set.";
  setText("module", view.module_fault || wiring);
  part("module").classList.toggle("fault", view.module_fault !== "");
  setText("route", view.clear_route === null ? "No route is set" : `Route is clear: ${view.clear_route}`);
  part("route").classList.toggle("clear", view.clear_route !== null);
  const isNew = view.clear_route !== null && view.clear_route !== clearRoute;
  if (isNew && byId("sound", HTMLInputElement).checked) {
    buzz();
  }
  clearRoute = view.clear_route;
}

function showAnswer({ held_by, sentence }: Answer): void {
  setText("refusal", sentence);
  for (const [lever, button] of buttons) {
    button.classList.toggle("holds", held_by.includes(lever));
  }
}

function connect(): WebSocket {
  const opened = new WebSocket(`ws://${location.host}/socket`);
  opened.onmessage = (event: MessageEvent<string>) => {
    const message = JSON.parse(event.data) as View | Answer;
    if (message.type === "answer") {
      showAnswer(message);
    } else if (event.data !== shown) {
      shown = event.data;
      show(message);
    }
  };
  opened.onclose = () => {
    shown = "";
    buttons.clear();
    part("levers").replaceChildren();
    part("route").classList.remove("clear");
    setText("route", "The frame's program has ended, or does not answer");
    setTimeout(() => (socket = connect()), retryMs);
  };
  return opened;
}
