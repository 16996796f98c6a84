// What an author's Markdown may and may not become.
import { expect, test } from "vitest";
import { toHtml, toPlainText } from "./markdown";

test("HTML stays text", () => {
  expect(toHtml("<b>Hi</b>")).toBe("<p>&lt;b&gt;Hi&lt;/b&gt;</p>\n");
});

test("an image becomes a link", () => {
  expect(toHtml("![graph](https://example.com/a.png)")).toBe(
    '<p><a href="https://example.com/a.png">graph</a></p>\n',
  );
});

test.each(["javascript:alert(1)", "data:text/html,hi", "/app/", "//example.com"])(
  "%s is no link",
  (address) => {
    expect(toHtml(`[here](${address})`)).not.toContain("<a");
  },
);

test("a quotation has the words without the marks", () => {
  expect(toPlainText("# Cause\n\n**Two** [nodes](https://example.com)\nfailed")).toBe(
    "Cause Two nodes failed",
  );
});
