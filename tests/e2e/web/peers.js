// Loopback stand-ins for what the other kinds of monitor talk to.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createHttp2Server } from "node:http2";
import { inHours } from "./steps.js";

const WEBSOCKET_GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => socket.destroy())));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return {
    port: String(port),
    address: `127.0.0.1:${port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** A registry whose domains end in 12 days, a vendor's status page, and a WebSocket that greets. */
export function startWebPeer() {
  const registration = { events: [{ eventAction: "expiration", eventDate: inHours(12.5 * 24) }] };
  const summary = {
    status: { indicator: "none", description: "All Systems Operational" },
    components: [{ id: "pay", name: "Payments", status: "degraded_performance" }],
  };
  const server = createServer(({ url }, response) => {
    response.writeHead(200, { "content-type": "application/json" });
    response.end(JSON.stringify(url.includes("/domain/") ? registration : summary));
  });
  server.on("upgrade", ({ headers }, socket) => {
    const accept = createHash("sha1").update(headers["sec-websocket-key"] + WEBSOCKET_GUID);
    socket.write(
      "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n" +
        `Sec-WebSocket-Accept: ${accept.digest("base64")}\r\n\r\n`,
    );
    // One whole text frame of five bytes.
    socket.write(Buffer.from("\x81\x05hello", "latin1"));
  });
  return listen(server);
}

/** A gRPC health service that always says SERVING. */
export function startGrpcPeer() {
  const server = createHttp2Server((request, response) => {
    request.resume().on("end", () => {
      response.writeHead(200, { "content-type": "application/grpc" });
      response.addTrailers({ "grpc-status": "0" });
      // Not compressed, two bytes long: field 1 has the value 1.
      response.end(Buffer.from([0, 0, 0, 0, 2, 8, 1]));
    });
  });
  return listen(server);
}
