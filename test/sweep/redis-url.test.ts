import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/node/redis.js";

/** What the client first sends to a server on this machine, which then hangs up. */
async function firstBytes(urlAt) {
  const received = [];
  const server = createServer((socket) =>
    socket.once("data", (data) => {
      received.push(data);
      socket.destroy();
    }),
  );
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => server.close());
  const { message } = await connect(urlAt(`127.0.0.1:${server.address().port}`), () => {}).catch((error) => error);
  return { sent: Buffer.concat(received).toString("latin1"), message };
}

test.each(["rediss", "REDISS", "RedisS", " rediss"])("%j:// starts with a TLS handshake", async (scheme) => {
  const { sent } = await firstBytes((host) => `${scheme}://:secret@${host}`);
  expect(sent.slice(0, 2)).toBe("\x16\x03");
  expect(sent).not.toContain("secret");
});

test("an escape in the password is decoded once", async () => {
  const { sent } = await firstBytes((host) => `REDIS://me:100%25%2541%40@${host}`);
  expect(sent).toContain("\r\nme\r\n$8\r\n100%%41@\r\n");
});

test.each([":100%", ":se%cret", ":se%ffcret", "u%:secret"])("the stray %% in %j is refused unsent", async (login) => {
  expect(await firstBytes((host) => `redis://${login}@${host}`)).toEqual({
    sent: "",
    message: "--queue: a % in the user or password starts no valid escape; write a % itself as %25",
  });
});
