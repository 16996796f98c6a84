// A loopback web site to monitor, which a test can break and mend.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/** Answers 200 until broken. `requests` holds what it was sent, so it can receive webhooks too. */
export async function startTarget() {
  const requests = [];
  let status = 200;
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await text(request).catch(() => "") });
    response.writeHead(status, { "content-type": "text/plain" });
    response.end(status === 200 ? "All is well" : "Out of order");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    requests,
    break(code = 503) {
      status = code;
    },
    mend() {
      status = 200;
    },
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
