// The libraries that only a course needs. The site's script gets them from its extras: see `imports` in package.json.
import {
  BlobReader,
  configure,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipReader,
  ZipWriter,
} from "@zip.js/zip.js/lib/zip-core-custom.js";
import { Parser } from "htmlparser2";

configure({ useWebWorkers: false });

export const libraries = async () => ({ BlobReader, Uint8ArrayReader, Uint8ArrayWriter, ZipReader, ZipWriter, Parser });
