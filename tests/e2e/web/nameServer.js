// A name server on loopback, so that the server under test asks no real one.
import { createSocket } from "node:dgram";
import { once } from "node:events";

const HEADER_BYTES = 12;

/** It has no records, unless given an IPv4 address to answer every question with. */
export async function startNameServer(ipv4) {
  // A pointer to the question's name, type A, class IN, a TTL of zero, and four bytes.
  const answers = ipv4
    ? [Buffer.from([0xc0, HEADER_BYTES, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4, ...ipv4.split(".")])]
    : [];
  const socket = createSocket("udp4");
  socket.on("message", (query, { port, address }) => {
    // The query's id, "answered with authority", one question and the answers.
    const header = Buffer.from([
      query[0],
      query[1],
      0x85,
      0x80,
      0,
      1,
      0,
      answers.length,
      0,
      0,
      0,
      0,
    ]);
    // The name up to its zero byte, then its type and class.
    const question = query.subarray(HEADER_BYTES, query.indexOf(0, HEADER_BYTES) + 5);
    socket.send(Buffer.concat([header, question, ...answers]), port, address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return { address: `127.0.0.1:${socket.address().port}`, close: () => socket.close() };
}
