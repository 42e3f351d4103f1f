// The seconds of signal that an alarm carries.
import type uPlot from "uplot";

import { get } from "../shell/api";
import { button, card, colour, create, facts, heading, link } from "../shell/parts";
import { plot } from "../shell/plot";
import { formatDateTime } from "../shell/time";
import { href, type Alarm, type Screen } from "../shell/view";
import { addressOf, figure, type Criteria, type Standing } from "./data";
import { drawLimits, levelRange } from "./trend";

type Moment = [
  atS: number,
  levelMv: number,
  criterionDb: number | null,
  thresholdDb: number | null,
  relayUp: number,
];

interface Detail {
  carrier_hz: number;
  full_scale_mv: number;
  trace: Moment[];
}

async function fetchWav(alarm: Alarm): Promise<Blob> {
  const response = await fetch(`/api/alarms/${alarm.id}/evidence`);
  if (!response.ok) {
    throw new Error(`the signal could not be fetched (status ${response.status}); load the page again`);
  }
  return new Blob([await response.arrayBuffer()], { type: "audio/wav" });
}

/** Ends when the sound does. */
async function play(screen: Screen, alarm: Alarm): Promise<void> {
  const audio = new AudioContext();
  const source = new AudioBufferSourceNode(audio, {
    buffer: await audio.decodeAudioData(await (await fetchWav(alarm)).arrayBuffer()),
  });
  // A steady tone at full level is piercing.
  source.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
  source.start();
  screen.onLeave(() => {
    source.stop();
  });
  await new Promise((resolve) => (source.onended = resolve));
  await audio.close();
}

async function save(alarm: Alarm): Promise<void> {
  const address = URL.createObjectURL(await fetchWav(alarm));
  Object.assign(link(address), { download: `alarm-${alarm.id}.wav` }).click();
  URL.revokeObjectURL(address);
}

function plotTrace(screen: Screen, trace: Moment[], criteria: Criteria | null): void {
  const column = (index: number): (number | null)[] => trace.map((moment) => moment[index] ?? null);
  const curve = (label: string, tone: string, value: (at: number | null) => string): uPlot.Series => {
    return {
      label,
      stroke: colour(tone),
      width: 2,
      points: { show: false },
      value: (_chart, at: number | null) => value(at),
    };
  };
  const panel = (
    title: string,
    y: uPlot.Axis,
    series: uPlot.Series[],
    columns: number[],
    more: Partial<uPlot.Options>,
  ): void => {
    const into = create("div", "");
    screen.root.append(card(title, into));
    const options = {
      height: 190,
      ...more,
      cursor: { sync: { key: "evidence" } },
      scales: { ...more.scales, x: { time: false } },
      axes: [{ values: (_chart: uPlot, ticks: number[]) => ticks.map((s) => `${s} s`) }, y],
      series: [{ label: "Seconds" }, ...series],
    };
    plot(screen, into, options, [trace.map(([atS]) => atS), ...columns.map(column)]);
  };
  const draw = (chart: uPlot): void => {
    drawLimits(chart, criteria);
  };
  const decibels = (db: number | null): string => figure(db, "dB");
  const position = (up: number | null): string => (up === null ? "–" : up === 1 ? "up" : "down");
  panel("Level", { label: "mV RMS" }, [curve("Level", "series-1", (mv) => figure(mv, "mV"))], [1], {
    height: 320,
    scales: { y: levelRange(criteria) },
    hooks: { draw: [draw] },
  });
  panel(
    "Third harmonic",
    { label: "dB" },
    [curve("C1", "series-2", decibels), curve("Threshold", "track", decibels)],
    [2, 3],
    {},
  );
  const positions: uPlot.Axis = {
    label: " ",
    splits: [0, 1],
    values: (_chart, ticks) => ticks.map(position),
  };
  panel("Track relay", positions, [curve("Relay", "ink", position)], [4], {
    height: 110,
    scales: { y: { range: [-0.2, 1.2] } },
  });
}

export async function showEvidence(screen: Screen): Promise<void> {
  const alarm = await get<Alarm & { evidence_bytes: number }>(
    `/api/alarms/${encodeURIComponent(screen.param("alarm"))}`,
  );
  const { circuit } = await get<Standing>(addressOf({ unit: alarm.unit, name: alarm.subject }));
  const detail = alarm.detail as Detail | null;
  const tools =
    alarm.evidence_bytes > 0
      ? [button("Play", () => play(screen, alarm), "primary"), button("Save as WAV", () => save(alarm))]
      : [];
  screen.root.append(
    heading(`The signal of track circuit ${alarm.subject}`, ...tools),
    create("p", "notice bad", alarm.sentence),
    card(
      "",
      facts([
        ["Circuit", link(href(["circuits", alarm.unit, alarm.subject]), `${alarm.subject} of ${alarm.unit}`)],
        ["Raised, at the end of these seconds", formatDateTime(alarm.raised_ms)],
        ["Ended", alarm.cleared_ms === null ? "Not yet" : formatDateTime(alarm.cleared_ms)],
        ["Carrier", figure(detail?.carrier_hz, "Hz")],
        ["Full scale of the WAV", figure(detail?.full_scale_mv, "mV")],
      ]),
    ),
  );
  if (detail) {
    plotTrace(screen, detail.trace, circuit.criteria);
  } else {
    screen.root.append(
      create("p", "empty", "The signal has not arrived. Over a slow radio it can take an hour."),
    );
  }
}
