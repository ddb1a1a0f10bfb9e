import { InputError } from "../../index.ts";

/** Reads a file of the site, by its path under `public/`. */
export async function readSiteFile(path: string): Promise<string> {
  return (await fetchSiteFile(path)).text();
}

export async function fetchSiteFile(path: string): Promise<Response> {
  const response = await fetch(`${import.meta.env.BASE_URL}${path}`).catch(() => undefined);
  // Some hosts answer with the site's page for a file that they do not have.
  if (!response?.ok || response.headers.get("content-type")?.includes("html")) {
    throw new InputError(`${path} could not be loaded. Check your connection and try again.`);
  }
  return response;
}
