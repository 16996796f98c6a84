// Markdown by the rules of server/src/markdown.rs: HTML stays text, and an image becomes a link.
import MarkdownIt from "markdown-it";

const parser = new MarkdownIt({ html: false, breaks: true, linkify: true });
parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
parser.validateLink = (address) => /^(https?:\/\/|mailto:)/i.test(address);

const { escapeHtml } = parser.utils;
const { rules } = parser.renderer;
// Whatever level the author chose, it sits under the screen's own headings.
rules.heading_open = () => "<h3>";
rules.heading_close = () => "</h3>";
rules.image = (tokens, index) => {
  const address = escapeHtml(String(tokens[index]?.attrGet("src") ?? ""));
  return `<a href="${address}">${escapeHtml(tokens[index]?.content ?? "") || address}</a>`;
};

export const toHtml = (markdown: string) => parser.render(markdown);

/** The words alone, for a one-line quotation. */
export const toPlainText = (markdown: string) =>
  parser
    .parse(markdown, {})
    .map(({ children, content }) =>
      children
        ? children.map((part) => (part.type.endsWith("break") ? " " : part.content)).join("")
        : content,
    )
    .filter(Boolean)
    .join(" ");
