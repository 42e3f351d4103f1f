import { part } from "../../../common/web/dom";
import { showAhead } from "./ahead";
import { showBanner } from "./banner";
import { Controls } from "./controls";
import { showDial } from "./dial";
import { Feed } from "./feed";
import { showNotices } from "./notices";
import { Sounder } from "./sound";
import { showStatus } from "./status";

function setLive(live: boolean): void {
  part("display").hidden = !live;
  part("no-data").hidden = live;
}

const sounder = new Sounder();
const feed: Feed = new Feed({
  show(view) {
    showDial(view);
    showAhead(view);
    showNotices(view);
    showStatus(view);
    controls.show(view);
    sounder.play(showBanner(view));
    setLive(true);
  },
  blank() {
    const wasLive = !part("display").hidden;
    setLive(false);
    if (wasLive) {
      sounder.play("lost");
    }
  },
});
const controls = new Controls(feed);
feed.connect();
