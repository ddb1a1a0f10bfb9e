import { afterAll, expect, test } from "vitest";
import { serveFolder } from "./serve.ts";
import { Desk } from "../testing/cli.ts";

const desk = new Desk(null);
afterAll(() => desk.remove());

test("serves the site's files on loopback, and names a port that is taken", async () => {
  for (const name of ["index.html", "a.js", "examples/a.mod"]) desk.write(`site/${name}`, name);
  const server = await serveFolder(desk.path("site"), 0);
  try {
    const { address, port } = server.address();
    const get = async (path) => {
      const response = await fetch(`http://${address}:${port}/${path}`);
      return response.ok
        ? `${response.headers.get("content-type").split(";")[0]} ${await response.text()}`
        : response.status;
    };
    expect(address).toBe("127.0.0.1");
    expect(await Promise.all(["", "a.js", "examples/a.mod", "absent.js"].map(get))).toEqual([
      "text/html index.html",
      "text/javascript a.js",
      "text/plain examples/a.mod",
      404,
    ]);
    await expect(serveFolder(desk.path("site"), port)).rejects.toThrow(
      /already in use; choose another with --port/,
    );
  } finally {
    server.close();
  }
});
