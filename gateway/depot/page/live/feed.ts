import { get, withQuery } from "../shell/api";
import type { Screen } from "../shell/view";
import { outdated, type Picture } from "./state";

/** The gateway sends twice a second. */
const patienceMs = 3000;

/**
 * Calls `show` with each picture. While none comes, it keeps calling it with the last one, all stale, and
 * with the time for which the gateway has not been heard.
 */
export async function follow(
  screen: Screen,
  line: string | undefined,
  show: (picture: Picture, unheardMs?: number) => void,
): Promise<void> {
  let last = await get<Picture>("/api/live", { line });
  let heardAt = Date.now();
  let calledAt = heardAt;

  const call = (): WebSocket => {
    const opened = new WebSocket(withQuery(`wss://${location.host}/api/live`, { line }));
    opened.addEventListener("message", ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as Picture | { error: string };
      if ("error" in message) {
        askWhy();
      } else {
        [last, heardAt] = [message, Date.now()];
        show(last);
      }
    });
    return opened;
  };
  // A browser does not tell why a socket was refused. If the session has ended, this leads to the log-in.
  const askWhy = (): void => void get("/api/lines").catch(() => undefined);

  let socket = call();
  const timer = setInterval(() => {
    const now = Date.now();
    if (now - heardAt > patienceMs) {
      show(outdated(last, now - heardAt), now - heardAt);
      if (now - calledAt > (socket.readyState === WebSocket.CLOSED ? 2000 : 10_000)) {
        socket.close();
        askWhy();
        [socket, calledAt] = [call(), now];
      }
    }
  }, 500);
  screen.onLeave(() => {
    clearInterval(timer);
    socket.close();
  });
  show(last);
}
