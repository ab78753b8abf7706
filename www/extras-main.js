// The entry of the script that holds what a first visit does not need: plots, the manual, and the libraries of a course.
import { libraries } from "../pkg/course/libraries.js";
import { drawChart } from "./plots.js";

const extras = { drawChart, libraries, manual: MANUAL };
document.currentScript?.dispatchEvent(new CustomEvent("extras", { detail: extras }));

/** @typedef {typeof extras} Extras */
