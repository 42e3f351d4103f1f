// A line for each feature, whose folder exports a `Feature`.
export { alarms } from "./alarms";
export { circuits } from "./circuits";
export { live } from "./live";
export { audit } from "./audit";
export { crossings } from "./crossings";
export { stations } from "./stations";
export { fleet } from "./fleet";
export { trips } from "./trips";
