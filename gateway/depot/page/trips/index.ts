import "./style.css";

import type { Feature } from "../shell/view";
import { showList } from "./list";
import { showTrip } from "./one_trip";

export const trips: Feature = {
  views: [
    { path: "trips", title: "Trips", menu: 30, show: showList },
    { path: "trips/:id", title: "Trip", show: showTrip },
  ],
};
