// The network between the app and its server, which a test can cut while the server carries on.
import { once } from "node:events";
import { connect, createServer } from "node:net";

export async function startLink(t, serverUrl) {
  const sockets = new Set();
  let isCut = false;
  let sent = "";

  const listener = createServer((app) => {
    if (isCut) return app.destroy();
    const server = connect(Number(new URL(serverUrl).port), "127.0.0.1");
    app.on("data", (chunk) => {
      sent += chunk;
    });
    for (const [from, to] of [
      [app, server],
      [server, app],
    ]) {
      sockets.add(from);
      from.on("error", () => to.destroy());
      from.on("close", () => sockets.delete(from));
      from.pipe(to);
    }
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");

  function cut() {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  }
  t.after(() => {
    cut();
    listener.close();
  });

  return {
    url: `http://127.0.0.1:${listener.address().port}`,
    cut,
    mend() {
      isCut = false;
    },
    /** Everything that has gone from the app to the server. */
    sent: () => sent,
  };
}
