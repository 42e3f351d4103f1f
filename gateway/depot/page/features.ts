// A line for each feature, whose folder exports a `Feature`.
export { audit } from "./audit";
export { stations } from "./stations";
