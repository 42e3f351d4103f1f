import { part, setText } from "../../../../common/web/dom";
import { withQuery, type Query } from "./api";
import { create, heading, link, messageOf, report } from "./parts";
import { formatTime } from "./time";
import { may, type Screen, type User, type View } from "./view";

/** One showing of a view. */
class Showing implements Screen {
  readonly root = create("div", "view");
  private readonly tidying: (() => void)[] = [];
  private hasEnded = false;

  constructor(
    readonly user: User,
    readonly query: URLSearchParams,
    private readonly params: Map<string, string>,
  ) {}

  param(name: string): string {
    return this.params.get(name) ?? "";
  }

  setTitle(title: string): void {
    if (!this.hasEnded) {
      document.title = `${title} · Railward depot`;
    }
  }

  setQuery(query: Query): void {
    if (!this.hasEnded) {
      history.replaceState(null, "", withQuery(location.hash.split("?")[0] ?? "", query));
    }
  }

  onLeave(tidy: () => void): void {
    if (this.hasEnded) {
      tidy();
    } else {
      this.tidying.push(tidy);
    }
  }

  every(pauseMs: number, refresh: () => void | Promise<void>): void {
    const notice = create("p", "notice warning");
    let refreshedAt = Date.now();
    const warn = (why: string): void => {
      notice.textContent = `Out of date since ${formatTime(refreshedAt)}. ${why}`;
      this.root.prepend(notice);
    };
    const again = async (): Promise<void> => {
      if (this.hasEnded) {
        return;
      }
      const overdue = setTimeout(warn, 5000, "The gateway is slow to answer");
      try {
        await refresh();
        refreshedAt = Date.now();
        notice.remove();
      } catch (failure) {
        warn(messageOf(failure));
      }
      clearTimeout(overdue);
      setTimeout(() => void again(), pauseMs);
    };
    setTimeout(() => void again(), pauseMs);
  }

  end(): void {
    this.hasEnded = true;
    for (const tidy of this.tidying.splice(0).reverse()) {
      tidy();
    }
    this.root.remove();
  }
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function match(view: View, segments: string[]): Map<string, string> | undefined {
  const pattern = view.path.split("/");
  const fits = pattern.every((word, i) => word.startsWith(":") || word === segments[i]);
  return fits && pattern.length === segments.length
    ? new Map(pattern.map((word, i) => [word.slice(1), segments[i] ?? ""]))
    : undefined;
}

function refusal(title: string, why: string): View {
  return {
    path: "",
    title,
    show: ({ root }) => {
      root.append(heading(title), create("p", "empty", why));
    },
  };
}

/** Shows the view that the address names. */
export class Router {
  private showing: Showing | undefined;
  private readonly menu: View[];
  private readonly counting: ReturnType<typeof setInterval>;

  constructor(
    private readonly views: View[],
    private readonly user: User,
  ) {
    this.menu = views
      .filter((view) => view.menu !== undefined && may(user, view.role ?? "viewer"))
      .sort((a, b) => (a.menu ?? 0) - (b.menu ?? 0));
    const counter = (path: string): Node => Object.assign(create("span", "count"), { id: `count-${path}` });
    const item = ({ path, title }: View): HTMLElement =>
      Object.assign(link(`#/${path}`, title, counter(path)), { id: `to-${path}` });
    part("menu").replaceChildren(...this.menu.map(item));
    this.counting = setInterval(this.count, 5000);
    this.count();
    addEventListener("hashchange", this.follow);
    this.follow();
  }

  end(): void {
    clearInterval(this.counting);
    removeEventListener("hashchange", this.follow);
    this.showing?.end();
  }

  private readonly count = (): void => {
    for (const { path, count } of this.menu) {
      const show = (text: string): void => {
        setText(`count-${path}`, text);
      };
      count?.()
        .then((many) => (many > 0 ? String(many) : ""))
        .catch(() => "?")
        .then(show, report);
    }
  };

  private choose(segments: string[]): View {
    const parameters = (view: View): number => view.path.split(":").length;
    const fitting = this.views.filter((one) => match(one, segments));
    const [view] = fitting.sort((a, b) => parameters(a) - parameters(b));
    if (!view) {
      return refusal("No such page", "Choose one from the menu.");
    }
    const least = view.role ?? "viewer";
    return may(this.user, least) ? view : refusal("Not allowed", `This page needs the role ${least}.`);
  }

  private readonly follow = (): void => {
    if (/^#?\/?$/.test(location.hash)) {
      history.replaceState(null, "", `#/${this.menu[0]?.path ?? ""}`);
    }
    const [path = "", ...query] = location.hash.slice(2).split("?");
    const segments = path.split("/").map(decoded);
    const view = this.choose(segments);
    for (const item of part("menu").children) {
      item.ariaCurrent = item.id.split("/")[0] === `to-${segments[0] ?? ""}` ? "page" : null;
    }
    const params = match(view, segments) ?? new Map<string, string>();
    void this.show(view, new Showing(this.user, new URLSearchParams(query.join("?")), params));
  };

  private async show(view: View, showing: Showing): Promise<void> {
    this.showing?.end();
    this.showing = showing;
    part("failure").replaceChildren();
    part("main").append(showing.root);
    part("main").focus({ preventScroll: true });
    showing.setTitle(view.title);
    showing.root.ariaBusy = "true";
    try {
      await view.show(showing);
    } catch (failure) {
      showing.root.append(create("p", "notice bad", messageOf(failure)));
    }
    showing.root.ariaBusy = "false";
  }
}
