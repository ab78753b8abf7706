// Scripts that make links import the format from here.
export { decodeFragment, encodeFragment, isDocument } from "../pkg/share.js";
