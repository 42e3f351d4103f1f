/** The gateway's refusal, in a sentence for the user. The status is 0 if it could not be reached. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export type Query = Record<string, string | number | boolean | null | undefined> | URLSearchParams;

/** Says "ended" when the gateway no longer knows this session. */
export const session = new EventTarget();

/** A path with its values escaped, so that any name fits in: path`/api/stations/${name}`. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** Leaves out what is empty. */
export function withQuery(address: string, query: Query = {}): string {
  const kept = new URLSearchParams();
  for (const [name, value] of query instanceof URLSearchParams ? query : Object.entries(query)) {
    if (value !== undefined && value !== null && value !== "") {
      kept.set(name, String(value));
    }
  }
  return kept.toString() === "" ? address : `${address}?${kept.toString()}`;
}

async function exchange<T>(address: string, request: RequestInit): Promise<T> {
  const response = await fetch(address, request).catch(() => {
    throw new ApiError(0, "the gateway does not answer; check the network and try again");
  });
  if (response.ok) {
    return (await response.json()) as T;
  }
  if (response.status === 401 && address !== "/api/session") {
    session.dispatchEvent(new Event("ended"));
  }
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new ApiError(response.status, error ?? `the gateway answered with status ${response.status}`);
}

// A page that refreshes itself must not keep alive a session that nobody attends.
let lastTouched = Date.now();
for (const kind of ["pointerdown", "keydown", "wheel"]) {
  addEventListener(kind, () => (lastTouched = Date.now()), { capture: true, passive: true });
}

export function get<T>(address: string, query?: Query): Promise<T> {
  const isAttended = Date.now() - lastTouched < 60_000;
  const headers = isAttended ? {} : { "Railward-Unattended": "1" };
  return exchange(withQuery(address, query), { headers, signal: AbortSignal.timeout(300_000) });
}

/** A file goes as it is, and anything else as JSON. */
export function send<T>(method: "POST" | "PUT" | "DELETE", address: string, body: object = {}): Promise<T> {
  const isFile = body instanceof Blob;
  return exchange(address, {
    method,
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
  });
}

export function post<T>(address: string, body?: object): Promise<T> {
  return send("POST", address, body);
}
