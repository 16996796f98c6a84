// Parses server-sent events from text that arrives in arbitrary pieces.

export interface SseMessage {
  id: string | null;
  type: string;
  data: string;
}

/** Returns a function that takes the next piece and gives the messages that it completes. */
export function createSseParser() {
  let unfinished = "";
  let endedOnCarriageReturn = false;
  let id: string | null = null;
  let type = "";
  let data: string[] = [];

  return (piece: string): SseMessage[] => {
    // A CRLF can be cut in two, and is still one line end.
    const text = endedOnCarriageReturn ? piece.replace(/^\n/, "") : piece;
    if (piece) endedOnCarriageReturn = piece.endsWith("\r");
    const lines = (unfinished + text).split(/\r\n|\r|\n/);
    unfinished = lines.pop() ?? "";

    const messages: SseMessage[] = [];
    for (const line of lines) {
      if (line === "") {
        if (data.length > 0) messages.push({ id, type: type || "message", data: data.join("\n") });
        type = "";
        data = [];
        continue;
      }
      const [, field, value = ""] = /^([^:]*):? ?(.*)$/s.exec(line) ?? [];
      if (field === "id") id = value;
      else if (field === "event") type = value;
      else if (field === "data") data.push(value);
    }
    return messages;
  };
}
