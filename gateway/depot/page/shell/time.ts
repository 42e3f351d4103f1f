// Times are shown in the browser's zone, which the page's header names.

function padded(value: number, digits = 2): string {
  return String(value).padStart(digits, "0");
}

/** "2026-03-01" */
export function formatDate(ms: number): string {
  const at = new Date(ms);
  return `${at.getFullYear()}-${padded(at.getMonth() + 1)}-${padded(at.getDate())}`;
}

/** "14:30:05", with up to three decimal places. */
export function formatTime(ms: number, places = 0): string {
  const at = new Date(ms);
  const fraction = places > 0 ? `.${padded(at.getMilliseconds(), 3).slice(0, places)}` : "";
  return `${padded(at.getHours())}:${padded(at.getMinutes())}:${padded(at.getSeconds())}${fraction}`;
}

export function formatDateTime(ms: number, places = 0): string {
  return `${formatDate(ms)} ${formatTime(ms, places)}`;
}

/** "0.4 s", "42 s", "3 min 05 s", "2 h 10 min" or "3 d 4 h". */
export function formatDuration(ms: number): string {
  if (ms < 9950) {
    return `${(ms / 1000).toFixed(1)} s`;
  }
  const seconds = Math.round(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (minutes === 0) {
    return `${seconds} s`;
  }
  if (hours === 0) {
    return `${minutes} min ${padded(seconds % 60)} s`;
  }
  const days = Math.floor(hours / 24);
  return days < 2 ? `${hours} h ${padded(minutes % 60)} min` : `${days} d ${hours % 24} h`;
}

/** The first moment of the day that a date field holds, or of so many days later. */
export function startOfDay(date: string, daysLater = 0): number | undefined {
  const at = new Date(`${date}T00:00`);
  return Number.isNaN(at.getTime()) ? undefined : at.setDate(at.getDate() + daysLater);
}

export function timeZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}
