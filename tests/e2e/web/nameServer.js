// A name server on loopback, so that the server under test asks no real one.
import { createSocket } from "node:dgram";
import { once } from "node:events";

const HEADER_BYTES = 12;
const TXT = 16;

/** Answers every TXT question with the value given to `publish`, and with no record before that. */
export async function startNameServer() {
  const socket = createSocket("udp4");
  let published;
  socket.on("message", (query, { port, address }) => {
    const nameEnd = query.indexOf(0, HEADER_BYTES) + 1;
    const answers = published && query.readUInt16BE(nameEnd) === TXT ? [record(published)] : [];
    const header = [query[0], query[1], 0x85, 0x80, 0, 1, 0, answers.length, 0, 0, 0, 0];
    const question = query.subarray(HEADER_BYTES, nameEnd + 4);
    socket.send(Buffer.concat([Buffer.from(header), question, ...answers]), port, address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return {
    address: `127.0.0.1:${socket.address().port}`,
    publish(value) {
      published = value;
    },
    close: () => socket.close(),
  };
}

/** For the question's name, with no time to live. */
function record(text) {
  const head = [0xc0, HEADER_BYTES, 0, TXT, 0, 1, 0, 0, 0, 0, 0, text.length + 1, text.length];
  return Buffer.concat([Buffer.from(head), Buffer.from(text)]);
}
