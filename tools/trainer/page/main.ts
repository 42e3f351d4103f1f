import { byId, create, onClick, part, setText } from "../../../common/web/dom";
import { Bench } from "./bench";
import { Board } from "./board";
import { messageVersion, type Ask, type Breakdown, type Fault, type Message, type View } from "./messages";
import { button, fill, inWords, setPressed } from "./parts";
import { showExercise, showHistory, showReport } from "./records";
import { showScene } from "./scene";

const retryMs = 1000;
const lookEveryMs = 500;
const noticeMs = 6000;

/** The instructor's address ends in a key. The trainer tells of hidden faults to no page without it. */
const key = location.hash.slice(1);

let socket = connect();
let bench: Bench | undefined;
let tests: Board | undefined;
let panel: Board | undefined;
/** Known once the trainer has accepted the key. */
let instructorsFaults: Fault[] | undefined;
let lastAttempt: number | null | undefined;
let noticeTimer: number | undefined;

const ask: Ask = (action, details) => {
  if (socket.readyState === WebSocket.OPEN) {
    socket.send(JSON.stringify({ version: messageVersion, action, key, ...details }));
  }
};

function notify(text: string, tone = "", lasts = false): void {
  clearTimeout(noticeTimer);
  setText("notice", text);
  part("notice").className = tone;
  noticeTimer = lasts ? undefined : setTimeout(setText, noticeMs, "notice", "");
}

function inject(faulty: string, defect: string, hidden = byId("hide", HTMLInputElement).checked): void {
  ask("inject", { part: faulty, defect, hidden });
}

function mend(faulty: string): void {
  ask("mend", { part: faulty });
}

function setUpBoards(breakdowns: Breakdown[]): void {
  const supervised = breakdowns.filter((breakdown) => breakdown.shows_as !== "");
  tests = new Board("tests", supervised, ({ id }) => {
    ask("test", { name: id });
  });
  if (key !== "") {
    panel = new Board("breakdowns", breakdowns, (breakdown, isSet) => {
      (isSet ? mend : inject)(breakdown.part, breakdown.defect);
    });
  }
}

function showInstructor(all: Fault[]): void {
  instructorsFaults = all;
  const faults = all.filter((fault) => !fault.test);
  part("instructor").hidden = false;
  panel?.show(faults);
  fill("set-faults", faults, (set) =>
    set.map(({ part: faulty, defect, hidden, text }) =>
      create(
        "li",
        "",
        create("span", "", text, create("small", "", hidden ? "Hidden" : "Shown")),
        button(hidden ? "Show" : "Hide", inject.bind(null, faulty, defect, !hidden)),
        button("Mend", mend.bind(null, faulty)),
      ),
    ),
  );
}

function show(view: View): void {
  const { site, faults } = view;
  showScene(site);
  showExercise(view.exercise);
  bench?.show(site.on, instructorsFaults ?? faults);
  tests?.show(faults.filter((fault) => fault.test));
  for (const lever of document.querySelectorAll<HTMLButtonElement>("[data-action=turn]")) {
    setPressed(lever, site.turned.includes(lever.value));
  }
  for (const speed of document.querySelectorAll<HTMLButtonElement>("[data-action=speed]")) {
    setPressed(speed, Number(speed.value) === view.speed);
  }
  part("critical").classList.toggle("lit", site.critical);
  part("not-critical").classList.toggle("lit", site.not_critical);
  setText("reported", site.reported.map(inWords).join(", ") || "No fault");
  const shown = instructorsFaults ? [] : faults.filter((fault) => !fault.test);
  part("shown").hidden = shown.length === 0;
  fill("shown-faults", shown, (set) => set.map((fault) => create("li", "", fault.text)));
  if (lastAttempt !== undefined && view.last_attempt !== null && view.last_attempt !== lastAttempt) {
    ask("report", { number: view.last_attempt });
  }
  lastAttempt = view.last_attempt;
}

function receive(message: Message): void {
  switch (message.type) {
    case "view":
      show(message);
      break;
    case "diagram":
      bench = new Bench(message.circuits, ask, key === "" ? undefined : inject);
      setUpBoards(message.breakdowns);
      break;
    case "reading":
      bench?.showReading(message);
      break;
    case "instructor":
      showInstructor(message.faults);
      break;
    case "verdict":
      if (message.right) {
        notify("Right. The part is mended.", "good");
      } else {
        notify("No, that part is sound.");
      }
      break;
    case "history":
      showHistory(message.attempts, ask);
      break;
    case "report":
      showReport(message.report);
      break;
    case "refusal":
      notify(message.problem);
      break;
    case "done":
      break;
  }
}

function connect(): WebSocket {
  const opened = new WebSocket(`ws://${location.host}/socket`);
  opened.onopen = () => {
    notify("");
    document.body.classList.remove("offline");
    ask("diagram");
  };
  opened.onmessage = (event: MessageEvent<string>) => {
    receive(JSON.parse(event.data) as Message);
  };
  opened.onclose = () => {
    notify("The trainer has ended, or does not answer.", "", true);
    document.body.classList.add("offline");
    setTimeout(() => (socket = connect()), retryMs);
  };
  return opened;
}

for (const control of document.querySelectorAll<HTMLButtonElement>("[data-action]")) {
  const { action = "" } = control.dataset;
  control.addEventListener("click", () => {
    if (action === "begin") {
      ask(action, { level: control.value, name: byId("trainee", HTMLInputElement).value });
    } else {
      ask(action, action === "speed" ? { number: Number(control.value) } : { name: control.value });
    }
  });
}
onClick("print", () => {
  print();
});
addEventListener("hashchange", () => {
  location.reload();
});
if (key !== "") {
  setText("role", "Instructor");
  setInterval(ask, lookEveryMs, "look");
}
