import "./shell/style.css";

import { byId, onClick, part, setText } from "../../../common/web/dom";
import * as features from "./features";
import { ApiError, get, post, send, session } from "./shell/api";
import { messageOf, report } from "./shell/parts";
import { Router } from "./shell/router";
import { timeZone } from "./shell/time";
import { installed, type User } from "./shell/view";

const name = byId("log-in-name", HTMLInputElement);
const password = byId("log-in-password", HTMLInputElement);
let router: Router | undefined;
installed.push(...Object.values(features));

function enter(user: User): void {
  part("log-in").hidden = true;
  part("depot").hidden = false;
  setText("user-name", user.name);
  setText("user-role", user.role);
  setText("zone", `Times in ${timeZone()}`);
  router?.end();
  router = new Router(
    installed.flatMap((feature) => feature.views),
    user,
  );
}

/** The address stays, so that logging in leads to the page that was asked for. */
function askToLogIn(why: string): void {
  router?.end();
  router = undefined;
  document.title = "Log in · Railward depot";
  part("depot").hidden = true;
  part("log-in").hidden = false;
  setText("log-in-message", why);
  password.value = "";
  (name.value === "" ? name : password).focus();
}

part("log-in").addEventListener("submit", (event) => {
  event.preventDefault();
  setText("log-in-message", "");
  post<User>("/api/session", { name: name.value.trim(), password: password.value }).then(
    (user) => {
      password.value = "";
      enter(user);
    },
    (failure: unknown) => {
      askToLogIn(messageOf(failure));
    },
  );
});

onClick("log-out", () => {
  send("DELETE", "/api/session").then(() => {
    name.value = "";
    askToLogIn("");
  }, report);
});

session.addEventListener("ended", () => {
  if (router) {
    askToLogIn("Your session has ended. Log in again.");
  }
});

get<User>("/api/session").then(enter, (failure: unknown) => {
  askToLogIn(failure instanceof ApiError && failure.status === 401 ? "" : messageOf(failure));
});
