import { create, part, setText } from "../../../common/web/dom";
import type { Refusal, Train, Values } from "./messages";
import { brakeFields, driverField, modelField, trainFields, type Field } from "./train_fields";

type Control = HTMLInputElement | HTMLSelectElement;

interface Entry {
  field: Field;
  control: Control;
  label: HTMLLabelElement;
}

const erase = "⌫";
const keys = ["7", "8", "9", "4", "5", "6", "1", "2", "3", ".", "0", erase];

function controlFor(field: Field, value: unknown): Control {
  const shown = typeof value === "string" || typeof value === "number" ? String(value) : "";
  if (field.choices) {
    const options = Object.entries(field.choices).map(([key, words]) => new Option(words, key));
    return Object.assign(create("select", "", ...options), { value: shown });
  }
  const inputMode = field.text ? "text" : "none";
  const placeholder = field.optional ? "standard" : "";
  const settings = { value: shown, inputMode, placeholder, maxLength: 200, autocomplete: "off" };
  return Object.assign(create("input", ""), settings);
}

function entryFor(field: Field, value: unknown): Entry {
  const control = controlFor(field, value);
  control.name = field.key;
  return { field, control, label: create("label", "", create("span", "", field.label), control) };
}

/** What is not plainly a number goes as it was typed, for the unit to refuse. "3,000" might be 3 or 3000. */
function valueOf({ field, control }: Entry): unknown {
  const typed = control.value.trim();
  if (field.text) {
    return typed;
  }
  const isNumber = /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(typed) && !/^[1-9]\d{0,2},\d{3}$/.test(typed);
  return isNumber ? Number(typed.replace(",", ".")) : typed || undefined;
}

function valuesOf(entries: Entry[]): Values {
  return Object.fromEntries(entries.map((entry) => [entry.field.key, valueOf(entry)]));
}

function wordsOf({ field }: Entry): [key: string, words: string][] {
  return [[field.key, field.label.replace(/,.*/, "")], ...Object.entries(field.choices ?? {})];
}

/** The train data sheet, with a keypad of its own because a cab screen has no keyboard. */
export class TrainForm {
  private inForce: Train | null = null;
  private driver = entryFor(driverField, "");
  private general: Entry[] = [];
  private brakes: Entry[] = [];

  constructor() {
    part("keypad").append(...keys.map((key) => this.keypadButton(key)));
    part("train-fields").addEventListener("click", ({ target }) => {
      if (target instanceof HTMLInputElement) {
        target.select();
      }
    });
  }

  fill(train: Train, driver: string): void {
    this.driver = entryFor(driverField, driver);
    this.inForce = train;
    this.general = trainFields.map((field) => entryFor(field, train[field.key]));
    const model = entryFor(modelField, train.brakes.model);
    model.control.addEventListener("change", () => {
      this.showBrakes(model);
    });
    this.showBrakes(model);
  }

  /** The data that the form was filled with, and the driver's changes to it. */
  entered(): Values {
    const brakes = valuesOf(this.brakes);
    return { ...this.inForce, ...valuesOf(this.general), brakes: { ...this.kept(brakes.model), ...brakes } };
  }

  enteredDriver(): string {
    return this.driver.control.value.trim();
  }

  refuse({ field, problem }: Refusal): void {
    const entries = this.entries();
    const key = field?.split(".").at(-1);
    const faulty = entries.find((entry) => entry.field.key === key);
    for (const { control } of entries) {
      control.ariaInvalid = String(control === faulty?.control);
    }
    // The unit speaks of fields and choices by their keys.
    const words = new Map(entries.flatMap(wordsOf));
    const reworded = problem.replace(/\w+_\w+/g, (name) => words.get(name) ?? name);
    setText("train-refusal", key ? `${words.get(key) ?? key} ${reworded}` : reworded);
    faulty?.control.focus();
    if (faulty?.control instanceof HTMLInputElement) {
      faulty.control.select();
    }
  }

  private entries(): Entry[] {
    return [...this.general, ...this.brakes, this.driver];
  }

  /** Another model starts empty: no value that the driver did not enter may look like the train's. */
  private kept(model: unknown): Values {
    return this.inForce && this.inForce.brakes.model === model ? this.inForce.brakes : {};
  }

  private showBrakes(model: Entry): void {
    const values = this.kept(model.control.value);
    const fields = brakeFields[model.control.value] ?? [];
    this.brakes = [model, ...fields.map((field) => entryFor(field, values[field.key]))];
    part("train-fields").replaceChildren(...this.entries().map((entry) => entry.label));
    setText("train-refusal", "");
  }

  private keypadButton(key: string): HTMLButtonElement {
    const button = Object.assign(create("button", "", key), { type: "button", tabIndex: -1 });
    // The field must keep the focus.
    button.addEventListener("mousedown", (event) => {
      event.preventDefault();
    });
    button.addEventListener("click", () => {
      const input = document.activeElement;
      if (input instanceof HTMLInputElement) {
        const [start, end] = [input.selectionStart ?? 0, input.selectionEnd ?? 0];
        const from = key === erase && start === end ? Math.max(0, start - 1) : start;
        input.setRangeText(key === erase ? "" : key, from, end, "end");
      }
    });
    return button;
  }
}
